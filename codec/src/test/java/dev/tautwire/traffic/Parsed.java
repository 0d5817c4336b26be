package dev.tautwire.traffic;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * A message in terms that every parser shares. Text holds one character for each byte.
 *
 * @param start {@code METHOD target version}, or {@code version status reason}
 */
public record Parsed(
        String start, List<Map.Entry<String, String>> fields, String body, List<Map.Entry<String, String>> trailers) {

    public static List<Map.Entry<String, String>> copyOf(Iterable<Map.Entry<String, String>> fields) {
        List<Map.Entry<String, String>> copy = new ArrayList<>();
        fields.forEach(field -> copy.add(Map.entry(field.getKey(), field.getValue())));
        return copy;
    }

    /** One of the three parts of the start line. */
    public String part(int index) {
        return start.split(" ", 3)[index];
    }

    /** Without the fields that describe one hop, which an encoder or decoder may add or drop. */
    public Parsed endToEnd() {
        Set<String> hopByHop = Set.of("content-length", "transfer-encoding", "connection");
        return new Parsed(
                start,
                fields.stream()
                        .filter(field -> !hopByHop.contains(field.getKey().toLowerCase(Locale.ROOT)))
                        .toList(),
                body,
                trailers);
    }

    @Override
    public String toString() {
        return Traffic.escape(start + " " + fields + " <" + body + "> " + trailers);
    }
}
