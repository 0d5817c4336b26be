package dev.tautwire.netty;

import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.util.stream.Collectors.joining;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Requests as wire text, and responses as Netty messages. */
final class Messages {
    static final String CHUNKED_POST = request("POST /", "Transfer-Encoding: chunked");
    static final String EXPECTING_POST = request("POST /", "Expect: 100-continue", "Content-Length: 2");

    private static final Pattern STATUS_LINE = Pattern.compile("HTTP/1\\.[01] (\\d{3}) ");

    private Messages() {}

    /** An HTTP/1.1 head with a Host and these field lines. */
    static String request(String methodAndTarget, String... fields) {
        return methodAndTarget + " HTTP/1.1\r\nHost: a\r\n"
                + Stream.of(fields).map(field -> field + "\r\n").collect(joining()) + "\r\n";
    }

    static String get(String target, String... fields) {
        return request("GET " + target, fields);
    }

    static String post(String body) {
        return request("POST /", "Content-Length: " + body.length()) + body;
    }

    /** A 200 that declares its length. */
    static FullHttpResponse ok(String body) {
        return ok(Bytes.buffer(body));
    }

    static FullHttpResponse ok(ByteBuf body) {
        return withFields(
                new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.OK, body),
                "content-length",
                String.valueOf(body.readableBytes()));
    }

    static FullHttpResponse full(int status, String body, String... namesAndValues) {
        return withFields(
                new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.valueOf(status), Bytes.buffer(body)),
                namesAndValues);
    }

    static HttpResponse head(int status, String... namesAndValues) {
        return withFields(new DefaultHttpResponse(HTTP_1_1, HttpResponseStatus.valueOf(status)), namesAndValues);
    }

    static HttpContent piece(String data) {
        return new DefaultHttpContent(Bytes.buffer(data));
    }

    static LastHttpContent last(String data) {
        return new DefaultLastHttpContent(Bytes.buffer(data));
    }

    /** The status of each response in the output. */
    static List<Integer> statuses(String output) {
        return STATUS_LINE
                .matcher(output)
                .results()
                .map(line -> Integer.valueOf(line.group(1)))
                .toList();
    }

    private static <T extends HttpResponse> T withFields(T response, String... namesAndValues) {
        for (int i = 0; i < namesAndValues.length; i += 2) {
            response.headers().add(namesAndValues[i], namesAndValues[i + 1]);
        }
        return response;
    }
}
