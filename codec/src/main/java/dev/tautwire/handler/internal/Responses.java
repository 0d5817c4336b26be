package dev.tautwire.handler.internal;

import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_TYPE;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tautwire.netty.Http1Headers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.AsciiString;

/** Makes whole responses. They state their length, which the stock codec would not add. */
public final class Responses {
    private static final AsciiString TEXT = AsciiString.cached("text/plain; charset=utf-8");

    private Responses() {}

    public static FullHttpResponse text(HttpResponseStatus status, String text) {
        return full(status, TEXT, text.getBytes(UTF_8));
    }

    public static FullHttpResponse full(HttpResponseStatus status, CharSequence contentType, byte[] body) {
        FullHttpResponse response = of(status, Unpooled.wrappedBuffer(body));
        response.headers().add(CONTENT_TYPE, contentType).addInt(CONTENT_LENGTH, body.length);
        return response;
    }

    /** A 1xx response, which has neither a body nor a length. */
    public static FullHttpResponse informational(HttpResponseStatus status) {
        return of(status, Unpooled.EMPTY_BUFFER);
    }

    private static FullHttpResponse of(HttpResponseStatus status, ByteBuf body) {
        return new DefaultFullHttpResponse(
                HTTP_1_1, status, body, Http1Headers.factory(), Http1Headers.trailersFactory());
    }
}
