package dev.tautwire.example.server;

import static io.netty.handler.codec.http.HttpHeaderNames.ACCEPT;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_SECURITY_POLICY;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_TYPE;
import static io.netty.handler.codec.http.HttpHeaderNames.VARY;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tautwire.route.Call;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;

/** {@code /} without a body: a page for browsers, and the list of routes for other clients. */
final class HomePage {
    private static final byte[] HTML = load();
    private static final byte[] TEXT = Routes.INDEX.getBytes(UTF_8);
    private static final String POLICY =
            "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'";
    private static final Pattern ZERO_WEIGHT = Pattern.compile("(?i);\\s*q=0(\\.0*)?\\s*(;|$)");

    private HomePage() {}

    static void send(Call call) {
        boolean html = asksForHtml(call.request());
        byte[] body = html ? HTML : TEXT;
        FullHttpResponse response = new DefaultFullHttpResponse(HTTP_1_1, OK, Unpooled.wrappedBuffer(body));
        response.headers()
                .set(CONTENT_TYPE, html ? "text/html; charset=utf-8" : "text/plain; charset=utf-8")
                .setInt(CONTENT_LENGTH, body.length)
                .set(VARY, "Accept");
        if (html) {
            response.headers().set(CONTENT_SECURITY_POLICY, POLICY);
        }
        call.send(response);
    }

    /** Wildcards do not count, because curl and most libraries send one. RFC 9110 section 12.5.1. */
    private static boolean asksForHtml(HttpRequest request) {
        if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
            return false;
        }
        for (String range : String.join(",", request.headers().getAll(ACCEPT)).split(",", -1)) {
            if (range.split(";", 2)[0].trim().equalsIgnoreCase("text/html")) {
                return !ZERO_WEIGHT.matcher(range).find();
            }
        }
        return false;
    }

    private static byte[] load() {
        try (InputStream page = requireNonNull(HomePage.class.getResourceAsStream("index.html"), "index.html")) {
            return page.readAllBytes();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
