package dev.tautwire.example.server;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE;

import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.ByteArrayOutputStream;
import java.util.function.Consumer;

/** {@code /}: collects the body before returning it, which suits clients that do not read while they send. */
final class Root implements Consumer<HttpContent> {
    static final int MAX_BODY_BYTES = 16 << 20;

    private final ChannelHandlerContext ctx;
    private final HttpRequest request;
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private long bodyBytes;

    Root(ChannelHandlerContext ctx, HttpRequest request) {
        this.ctx = ctx;
        this.request = request;
    }

    @Override
    public void accept(HttpContent content) {
        bodyBytes += content.content().readableBytes();
        if (bodyBytes <= MAX_BODY_BYTES) {
            body.writeBytes(ByteBufUtil.getBytes(content.content()));
        }
        if (content instanceof LastHttpContent) {
            ctx.write(response());
        }
    }

    private FullHttpResponse response() {
        if (bodyBytes > MAX_BODY_BYTES) {
            return Responses.text(
                    REQUEST_ENTITY_TOO_LARGE, "/ takes up to " + MAX_BODY_BYTES + " bytes; /echo takes any size\n");
        }
        return bodyBytes == 0
                ? Responses.text(OK, Routes.INDEX)
                : Responses.full(OK, Responses.contentTypeOf(request), body.toByteArray());
    }
}
