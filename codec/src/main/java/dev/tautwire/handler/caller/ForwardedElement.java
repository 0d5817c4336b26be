package dev.tautwire.handler.caller;

import dev.tautwire.scan.ByteClass;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads what one proxy says in Forwarded: {@code [ pair ] *( ";" [ pair ] )}, RFC 7239 section 4. Proxies configured
 * by hand put blanks between pairs and leave ports and brackets unquoted, which is unambiguous, and accepted.
 */
final class ForwardedElement {
    private final String text;
    private int index;

    private ForwardedElement(String text) {
        this.text = text;
    }

    /** The values by lower-case name; none if the element is malformed or repeats a name. */
    static Map<String, String> parameters(String text) {
        return new ForwardedElement(text).read();
    }

    private Map<String, String> read() {
        Map<String, String> parameters = new HashMap<>();
        do {
            skipBlanks();
            if (index < text.length() && text.charAt(index) != ';' && !readPair(parameters)) {
                return Map.of();
            }
            skipBlanks();
        } while (take(';'));
        return index == text.length() ? parameters : Map.of();
    }

    private boolean readPair(Map<String, String> parameters) {
        String name = word("").toLowerCase(Locale.ROOT);
        if (name.isEmpty() || !take('=')) {
            return false;
        }
        String value = take('"') ? restOfQuoted() : word(":[]");
        return value != null && parameters.put(name, value) == null;
    }

    private String word(String besidesToken) {
        int start = index;
        while (index < text.length()
                && (isToken(text.charAt(index)) || besidesToken.indexOf(text.charAt(index)) >= 0)) {
            index++;
        }
        return text.substring(start, index);
    }

    private @Nullable String restOfQuoted() {
        StringBuilder value = new StringBuilder();
        while (!take('"')) {
            take('\\');
            if (index == text.length()) {
                return null;
            }
            value.append(text.charAt(index++));
        }
        return value.toString();
    }

    private void skipBlanks() {
        while (index < text.length() && ByteClass.isBlank(text.charAt(index))) {
            index++;
        }
    }

    private boolean take(char expected) {
        boolean found = index < text.length() && text.charAt(index) == expected;
        index += found ? 1 : 0;
        return found;
    }

    private static boolean isToken(char c) {
        return c < 0x80 && ByteClass.isToken((byte) c);
    }
}
