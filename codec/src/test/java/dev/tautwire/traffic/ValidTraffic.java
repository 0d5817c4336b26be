package dev.tautwire.traffic;

import dev.tautwire.wire.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Valid pipelined messages, and what they mean: known from how they were made, not from any parser. */
public final class ValidTraffic {
    private static final String WORD = "abcdefxyzABCXYZ0123456789";
    private static final String TOKEN = WORD + "!#$%&'*+-.^_`|~";
    private static final String PATH = WORD + "///-._~!$&'()*+,;=:@?|{}\u00c3\u00a9";
    private static final String VISIBLE = TOKEN + "\"(),/:;<=>?@[\\]{}\u0080\u0085\u00a0\u00e9\u00ff";
    private static final String DATA = WORD + "\r\n\r\n0: \u0000\u00ff";
    private static final List<String> NAMES = List.of(
            ("Accept Accept-Encoding Accept-Language Authorization Cache-Control Content-Type Cookie Date ETag Origin "
                            + "Referer Server Set-Cookie User-Agent Via X-Forwarded-For Hos Hosts Most Content-Lengt "
                            + "Content-Lengths Content_Length Content-Lemgth Transfer_Encoding Transfer-Encodinh "
                            + "Transfer-Encodings Xransfer-Encoding Connectiom Expecs")
                    .split(" ", -1));

    private final Dice dice;
    private final Role sender;
    private final StringBuilder wire = new StringBuilder();
    private final List<String> methods = new ArrayList<>();
    private final List<Parsed> messages = new ArrayList<>();

    public ValidTraffic(Dice dice, Role sender) {
        this.dice = dice;
        this.sender = sender;
        for (int remaining = dice.below(3); remaining >= 0; remaining--) {
            if (sender == Role.CLIENT) {
                request(remaining == 0);
            } else {
                response(remaining == 0);
            }
        }
    }

    public Traffic traffic() {
        return new Traffic(sender, methods, wire.toString());
    }

    public List<Parsed> messages() {
        return messages;
    }

    private void request(boolean last) {
        String method = dice.oneIn(8)
                ? "X" + dice.text(TOKEN, dice.below(12))
                : dice.pick("GET", "GET", "POST", "PUT", "HEAD", "DELETE", "OPTIONS", "PATCH", "GETS", "POS");
        boolean old = dice.oneIn(8);
        List<Map.Entry<String, String>> fields = commonFields(old, last);
        insert(fields, "Host", dice.pick("example.com", "a.example:8080", "[::1]:80", "192.0.2.1", "a"));
        methods.add(method);
        wire.append(dice.oneIn(12) ? "\r\n" : "");
        String start = method + ' ' + target(method) + (old ? " HTTP/1.0" : " HTTP/1.1");
        if (dice.oneIn(3)) {
            unframed(start, fields, "");
        } else {
            framed(start, fields, !old);
        }
    }

    private String target(String method) {
        if (method.equals("OPTIONS") && dice.oneIn(2)) {
            return "*";
        }
        return (dice.oneIn(10) ? "http://example.com/" : "/") + dice.text(PATH, dice.length());
    }

    private void response(boolean last) {
        String method = dice.pick("GET", "GET", "GET", "POST", "HEAD");
        methods.add(method);
        while (dice.oneIn(8)) {
            unframed(dice.pick("HTTP/1.1 100 Continue", "HTTP/1.1 103 Early Hints"), commonFields(false, false), "");
        }
        boolean old = dice.oneIn(8);
        String status = dice.pick("200", "200", "200", "201", "204", "206", "304", "404", "500", "599");
        String start = (old ? "HTTP/1.0 " : "HTTP/1.1 ") + status + ' ' + dice.pick("OK", "Not Found", "", "a  b");
        List<Map.Entry<String, String>> fields = commonFields(old, last);
        if (method.equals("HEAD") || status.equals("204") || status.equals("304")) {
            if (!status.equals("204") && dice.oneIn(2)) {
                insert(fields, "Content-Length", "12");
            }
            unframed(start, fields, "");
        } else if (last && dice.oneIn(4)) {
            unframed(start, fields, data());
        } else {
            framed(start, fields, !old);
        }
    }

    private List<Map.Entry<String, String>> commonFields(boolean old, boolean last) {
        List<Map.Entry<String, String>> fields = new ArrayList<>();
        for (int count = dice.below(dice.oneIn(25) ? 70 : 5); count > 0; count--) {
            insert(fields, dice.oneIn(3) ? unknownName() : dice.pick(NAMES), value());
        }
        if (last && dice.oneIn(6)) {
            insert(fields, "Connection", dice.anyCase("Close"));
        } else if ((old && !last) || dice.oneIn(6)) {
            insert(fields, "Connection", dice.anyCase("Keep-Alive"));
        }
        return fields;
    }

    private String unknownName() {
        return "q" + dice.text(TOKEN, dice.length());
    }

    private String value() {
        return dice.text(VISIBLE + "    \t", dice.length()).strip();
    }

    private String data() {
        return dice.oneIn(10) ? "0\r\n\r\nGET /inner HTTP/1.1\r\nHost: a\r\n\r\n" : dice.text(DATA, dice.length());
    }

    private void insert(List<Map.Entry<String, String>> fields, String name, String value) {
        fields.add(dice.below(fields.size() + 1), Map.entry(dice.anyCase(name), value));
    }

    private void framed(String start, List<Map.Entry<String, String>> fields, boolean chunksAllowed) {
        if (chunksAllowed && dice.oneIn(2)) {
            insert(fields, "Transfer-Encoding", dice.anyCase("Chunked"));
            chunked(start, fields);
        } else {
            String body = data();
            insert(fields, "Content-Length", zeros() + body.length());
            unframed(start, fields, body);
        }
    }

    private void unframed(String start, List<Map.Entry<String, String>> fields, String body) {
        section(start, fields).append(body);
        messages.add(new Parsed(start, fields, body, List.of()));
    }

    private void chunked(String start, List<Map.Entry<String, String>> fields) {
        section(start, fields);
        StringBuilder body = new StringBuilder();
        for (int count = dice.below(4); count > 0; count--) {
            String data = 'x' + data();
            body.append(data);
            wire.append(sizeLine(data.length())).append("\r\n").append(data).append("\r\n");
        }
        List<Map.Entry<String, String>> trailers = new ArrayList<>();
        while (dice.oneIn(3)) {
            insert(trailers, unknownName(), value());
        }
        section(sizeLine(0), trailers);
        messages.add(new Parsed(start, fields, body.toString(), trailers));
    }

    private String sizeLine(int size) {
        String extensions = dice.oneIn(4) ? dice.pick(";a", ";a=b", ";a=\"b;\\\" c\"", ";a=1;b=2", ";a=\"\"") : "";
        return zeros() + dice.anyCase(Integer.toHexString(size)) + extensions;
    }

    private String zeros() {
        return dice.oneIn(8) ? "0".repeat(dice.below(6)) : "";
    }

    private StringBuilder section(String firstLine, List<Map.Entry<String, String>> fields) {
        wire.append(firstLine).append("\r\n");
        for (Map.Entry<String, String> field : fields) {
            wire.append(field.getKey()).append(dice.oneIn(4) ? dice.pick(":", ":\t", ":  ", ": \t ") : ": ");
            wire.append(field.getValue()).append(dice.oneIn(8) ? dice.pick(" ", "\t", " \t ") : "");
            wire.append("\r\n");
        }
        return wire.append("\r\n");
    }
}
