package dev.tautwire.handler.caller;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The elements of a list field (RFC 9110 section 5.6.1), from the right. Proxies append, so nothing that a client put
 * on the left, such as a quote that it never closes, can change how their elements read.
 */
final class ReversedList {
    private final List<String> lines;
    private int lineIndex;
    private String line = "";
    private int end;

    ReversedList(List<String> lines) {
        this.lines = lines;
        this.lineIndex = lines.size();
    }

    /** The next element that is not empty, or null. */
    @Nullable
    String next() {
        while (end > 0 || lineIndex > 0) {
            if (end <= 0) {
                line = lines.get(--lineIndex);
                end = line.length();
            }
            int comma = previousComma();
            String element = line.substring(comma + 1, end).trim();
            end = comma;
            if (!element.isEmpty()) {
                return element;
            }
        }
        return null;
    }

    private int previousComma() {
        boolean quoted = false;
        int index = end - 1;
        for (; index >= 0 && (quoted || line.charAt(index) != ','); index--) {
            if (line.charAt(index) == '"') {
                // Within a quoted string every quote follows a backslash, and the one that opens it does not.
                quoted = !quoted || (index > 0 && line.charAt(index - 1) == '\\');
            }
        }
        return index;
    }
}
