package dev.tautwire.netty.internal.headers;

import dev.tautwire.scan.ByteClass;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The lines of each name. A {@link HashMap} of strings stays quick even if a peer makes them collide. */
final class NameIndex {
    private final Map<String, Integer> first = new HashMap<>();
    private final Map<String, Integer> last = new HashMap<>();
    private final List<Integer> next = new ArrayList<>();

    /**
     * The next line with this name after one that has it, or the first after -1; or -1. Lines may have been added or
     * removed since the last call. Synchronized, since threads that only read the same headers all update this index.
     */
    synchronized int next(FieldLines lines, CharSequence name, int after) {
        while (next.size() < lines.end()) {
            add(key(lines.name(next.size())));
        }
        int start = after < 0 ? first.getOrDefault(key(name), -1) : next.get(after);
        if (!lines.isRemoved(start)) {
            return start;
        }
        // Unlinks removed lines, so that no search passes them again. The last one stays, for the next to be linked to.
        int line = start;
        while (lines.isRemoved(line) && next.get(line) >= 0) {
            line = next.get(line);
        }
        if (after >= 0) {
            next.set(after, line);
        } else if (line != start) {
            first.put(key(name), line);
        }
        return lines.isRemoved(line) ? -1 : line;
    }

    private void add(String key) {
        Integer line = next.size();
        next.add(-1);
        Integer previous = last.put(key, line);
        if (previous == null) {
            first.put(key, line);
        } else {
            next.set(previous, line);
        }
    }

    /** {@link String#toLowerCase} would fold some other letters into ASCII ones. */
    private static String key(CharSequence name) {
        char[] folded = new char[name.length()];
        for (int i = 0; i < folded.length; i++) {
            folded[i] = (char) ByteClass.toLowerCase(name.charAt(i));
        }
        return new String(folded);
    }
}
