package dev.tautwire.traffic;

import dev.tautwire.wire.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The line grammar of RFC 9112 as regular expressions, sharing no code and no byte table with the parsers. */
public final class HeadGrammar {
    private static final String TOKEN = "[-!#$%&'*+.^_`|~0-9A-Za-z]++";
    private static final String TEXT = "[\\t\\x20-\\x7e\\x80-\\xff]*+";
    private static final Pattern REQUEST_LINE = Pattern.compile(TOKEN + " [\\x21-\\x7e\\x80-\\xff]++ HTTP/1\\.\\d");
    private static final Pattern STATUS_LINE = Pattern.compile("HTTP/1\\.\\d [1-9]\\d\\d(?: " + TEXT + ")?");
    private static final Pattern FIELD_LINE = Pattern.compile("(" + TOKEN + "):(" + TEXT + ")");

    private HeadGrammar() {}

    /** The fields of the head that this text begins with; it fails unless that head needs no leniency. */
    public static List<Map.Entry<String, String>> fieldsOf(Role sender, String text) {
        int start = 0;
        while (text.startsWith("\r\n", start)) {
            start += 2;
        }
        int lineEnd = lineEnd(text, start);
        match(sender == Role.CLIENT ? REQUEST_LINE : STATUS_LINE, text.substring(start, lineEnd));
        return fieldsFrom(text, lineEnd + 2);
    }

    /** The fields from this offset to the next empty line. */
    public static List<Map.Entry<String, String>> fieldsFrom(String text, int offset) {
        List<Map.Entry<String, String>> fields = new ArrayList<>();
        for (int start = offset, end; (end = lineEnd(text, start)) > start; start = end + 2) {
            Matcher field = match(FIELD_LINE, text.substring(start, end));
            fields.add(Map.entry(field.group(1), field.group(2).trim()));
        }
        return fields;
    }

    private static int lineEnd(String text, int from) {
        int end = text.indexOf("\r\n", from);
        if (end < 0) {
            throw new AssertionError("accepted without CRLF: " + Traffic.escape(text));
        }
        return end;
    }

    private static Matcher match(Pattern rule, String line) {
        Matcher matcher = rule.matcher(line);
        if (!matcher.matches()) {
            throw new AssertionError("accepted outside the grammar: " + Traffic.escape(line));
        }
        return matcher;
    }
}
