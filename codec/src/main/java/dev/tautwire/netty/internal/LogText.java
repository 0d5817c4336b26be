package dev.tautwire.netty.internal;

import io.netty.handler.codec.http.HttpRequest;
import java.net.SocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says in a log line whose request it was. A peer's text is cut short and escaped, so that it cannot forge a line. */
public final class LogText {
    private static final int LONGEST = 200;

    private LogText() {}

    /** The peer, the request and who claims to have sent it, without the value of the {@code withheld} field. */
    public static String exchange(
            @Nullable HttpRequest request, @Nullable SocketAddress peer, @Nullable String withheld) {
        StringBuilder line = new StringBuilder("peer=").append(peer);
        if (request == null) {
            return line.toString();
        }
        quote(line, "request", request.method().name() + ' ' + withoutSecrets(request.uri()));
        // A failed head has only its first fields, and so perhaps a client's X-Forwarded-For without its proxy's.
        List<String> names = request.decoderResult().isSuccess()
                ? List.of("X-Forwarded-For", "User-Agent", "X-Request-ID")
                : List.of("User-Agent");
        for (String name : names) {
            if (!name.equalsIgnoreCase(withheld) && request.headers().contains(name)) {
                quote(line, name, String.join(", ", request.headers().getAll(name)));
            }
        }
        return line.toString();
    }

    /** Tokens live in the query, and passwords before the host. */
    private static String withoutSecrets(String target) {
        String path = target.split("[?#]", 2)[0];
        return path.startsWith("/") ? path : path.substring(path.lastIndexOf('@') + 1);
    }

    private static void quote(StringBuilder line, String key, String text) {
        line.append(' ').append(key).append("=\"").append(escape(text)).append('"');
    }

    /** Of a long text the end is kept too, where a proxy appends its own word. */
    public static String escape(String text) {
        String shown = text.length() <= LONGEST
                ? text
                : text.substring(0, LONGEST / 2) + "..." + text.substring(text.length() - LONGEST / 2);
        StringBuilder line = new StringBuilder();
        for (int index = 0; index < shown.length(); index++) {
            char c = shown.charAt(index);
            if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                line.append(String.format("\\x%02x", (int) c));
            } else {
                line.append(c);
            }
        }
        return line.toString();
    }
}
