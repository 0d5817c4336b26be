package dev.tautwire.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A row of a wire-case table; the README beside the tables gives the format. Input and outcome hold one character for
 * each byte.
 */
public record WireCase(String name, String input, String outcome) {
    private static final Pattern REPEAT = Pattern.compile("<(\\d+)\\*([^>]+)>");
    private static final Pattern ESCAPE = Pattern.compile("\\\\(?:[rnt]|x(\\p{XDigit}{2}))");

    public static List<WireCase> requests() {
        return load("requests.tsv");
    }

    public static List<WireCase> responses() {
        return load("responses.tsv");
    }

    /** One message as an outcome spells it. The start is {@code METHOD target}, or a status code. */
    public static String describe(String start, CharSequence body, Iterable<Map.Entry<String, String>> trailers) {
        StringJoiner fields = new StringJoiner(", ", " [", "]").setEmptyValue("");
        trailers.forEach(field -> fields.add(field.getKey() + '=' + field.getValue()));
        return start + (body.isEmpty() ? "" : " " + body) + fields;
    }

    /** Messages and faults as one outcome. */
    public static String outcomeOf(List<String> events) {
        return String.join(" ; ", events);
    }

    /** The ways in which reads may deliver the input. */
    public List<Split> splits() {
        return Split.of(Bytes.of(input));
    }

    @Override
    public String toString() {
        return name;
    }

    static WireCase parse(String row) {
        String[] columns = row.split("\t", -1);
        if (columns.length != 3) {
            throw new IllegalArgumentException("not three columns: " + row);
        }
        return new WireCase(columns[0], expand(columns[1]), expand(columns[2]));
    }

    private static List<WireCase> load(String table) {
        try (InputStream in = Objects.requireNonNull(WireCase.class.getResourceAsStream(table), table)) {
            return Bytes.text(in.readAllBytes())
                    .lines()
                    .filter(row -> !row.isEmpty() && !row.startsWith("#"))
                    .map(WireCase::parse)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String expand(String column) {
        String repeated = REPEAT.matcher(column)
                .replaceAll(m -> Matcher.quoteReplacement(m.group(2).repeat(Integer.parseInt(m.group(1)))));
        return ESCAPE.matcher(repeated).replaceAll(m -> Matcher.quoteReplacement(unescape(m)));
    }

    private static String unescape(MatchResult escape) {
        return escape.group(1) == null
                ? escape.group().translateEscapes()
                : Character.toString(Integer.parseInt(escape.group(1), 16));
    }
}
