package dev.tautwire.handler.upgrade;

import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_TYPE;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;

/** Responses to offers that cannot be taken up. */
final class Refusals {
    private Refusals() {}

    static FullHttpResponse of(HttpResponseStatus status, String reason) {
        byte[] body = (reason + '\n').getBytes(UTF_8);
        FullHttpResponse response = new DefaultFullHttpResponse(HTTP_1_1, status, Unpooled.wrappedBuffer(body));
        response.headers().set(CONTENT_TYPE, "text/plain; charset=utf-8").setInt(CONTENT_LENGTH, body.length);
        return response;
    }
}
