package dev.tautwire.traffic;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.Role;
import java.util.List;

/**
 * All that one side sends on a connection, one character for each byte.
 *
 * @param methods those of the requests, which a reader of responses must know
 */
public record Traffic(Role sender, List<String> methods, String wire) {
    public byte[] bytes() {
        return Bytes.of(wire);
    }

    public List<byte[]> whole() {
        return List.of(bytes());
    }

    public List<byte[]> byteByByte() {
        return Split.inReadsOf(1, bytes()).reads();
    }

    /** As the tables of wire cases spell bytes, so that a failure can become a row. */
    public static String escape(String text) {
        StringBuilder escaped = new StringBuilder();
        text.chars()
                .forEach(c -> escaped.append(
                        switch (c) {
                            case '\r' -> "\\r";
                            case '\n' -> "\\n";
                            case '\t' -> "\\t";
                            default -> (c < ' ' || c > '~' || c == '\\') ? "\\x%02x".formatted(c) : (char) c;
                        }));
        return escaped.toString();
    }

    @Override
    public String toString() {
        return (sender == Role.SERVER ? "in answer to " + methods + ": " : "") + escape(wire);
    }
}
