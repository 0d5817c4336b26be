package dev.tautwire.perf.workload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.Map;

/**
 * One well-formed message of a workload. It takes itself apart by plain string splitting, which gives the checks an
 * answer that owes nothing to any codec being measured.
 *
 * @param text the bytes, as Latin-1
 * @param firstRead how many of them arrive in the first read
 */
public record Message(String text, int firstRead) {
    private static final String CRLF = "\r\n";

    public static Message whole(String text) {
        return new Message(text, text.length());
    }

    /** The bytes of each read that delivers this message. */
    public byte[][] reads() {
        byte[] first = text.substring(0, firstRead).getBytes(ISO_8859_1);
        byte[] rest = text.substring(firstRead).getBytes(ISO_8859_1);
        return rest.length == 0 ? new byte[][] {first} : new byte[][] {first, rest};
    }

    /** The start line and the fields, with the empty line that ends them. */
    public String head() {
        return text.substring(0, text.indexOf(CRLF + CRLF) + 4);
    }

    public String startLine() {
        return text.substring(0, text.indexOf(CRLF));
    }

    public String target() {
        return startLine().split(" ", -1)[1];
    }

    public List<Map.Entry<String, String>> fields() {
        return fieldsIn(head().substring(startLine().length()));
    }

    /** The first value of a field, or an empty string. */
    public String field(String name) {
        return fields().stream()
                .filter(field -> field.getKey().equalsIgnoreCase(name))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse("");
    }

    /** The body, without chunk framing. */
    public String body() {
        String rest = text.substring(head().length());
        if (!isChunked()) {
            return rest;
        }
        StringBuilder body = new StringBuilder();
        while (!rest.startsWith("0" + CRLF)) {
            int data = rest.indexOf(CRLF) + 2;
            int end = data + Integer.parseInt(rest, 0, data - 2, 16);
            body.append(rest, data, end);
            rest = rest.substring(end + 2);
        }
        return body.toString();
    }

    public List<Map.Entry<String, String>> trailers() {
        String lastChunk = CRLF + "0" + CRLF;
        return isChunked() ? fieldsIn(text.substring(text.lastIndexOf(lastChunk) + lastChunk.length())) : List.of();
    }

    private boolean isChunked() {
        return field("Transfer-Encoding").equals("chunked");
    }

    private static List<Map.Entry<String, String>> fieldsIn(String lines) {
        return lines.lines()
                .filter(line -> !line.isEmpty())
                .map(line -> line.split(": ", 2))
                .map(parts -> Map.entry(parts[0], parts[1]))
                .toList();
    }
}
