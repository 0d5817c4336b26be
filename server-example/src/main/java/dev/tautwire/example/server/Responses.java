package dev.tautwire.example.server;

import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_TYPE;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;

/** Builds responses. Each states its own framing, which Tautwire would add but the stock codec would not. */
final class Responses {
    static final String TEXT = "text/plain; charset=utf-8";

    private Responses() {}

    static FullHttpResponse text(HttpResponseStatus status, String text) {
        return full(status, TEXT, text.getBytes(UTF_8));
    }

    static FullHttpResponse full(HttpResponseStatus status, String contentType, byte[] body) {
        FullHttpResponse response = new DefaultFullHttpResponse(HTTP_1_1, status, Unpooled.wrappedBuffer(body));
        response.headers().set(CONTENT_TYPE, contentType).setInt(CONTENT_LENGTH, body.length);
        return response;
    }

    /** A head with the type and framing of the request's body. */
    static HttpResponse echoHead(HttpRequest request) {
        HttpResponse head = new DefaultHttpResponse(HTTP_1_1, HttpResponseStatus.OK);
        head.headers().set(CONTENT_TYPE, contentTypeOf(request));
        if (HttpUtil.isTransferEncodingChunked(request)) {
            HttpUtil.setTransferEncodingChunked(head, true);
        } else {
            HttpUtil.setContentLength(head, HttpUtil.getContentLength(request, 0L));
        }
        return head;
    }

    static String contentTypeOf(HttpRequest request) {
        return request.headers().get(CONTENT_TYPE, "application/octet-stream");
    }
}
