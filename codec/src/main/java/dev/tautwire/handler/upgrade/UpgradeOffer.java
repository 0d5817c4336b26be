package dev.tautwire.handler.upgrade;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static io.netty.handler.codec.http.HttpHeaderNames.EXPECT;
import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;
import static io.netty.handler.codec.http.HttpResponseStatus.CONTINUE;
import static io.netty.handler.codec.http.HttpResponseStatus.SWITCHING_PROTOCOLS;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_0;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;

import dev.tautwire.handler.internal.Expectations;
import dev.tautwire.handler.internal.Responses;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;
import io.netty.handler.codec.http.HttpUtil;
import java.util.List;
import java.util.Map;

/** A request's offer to switch protocol, which an {@link Upgrader} may accept, refuse, or leave alone. */
public final class UpgradeOffer {
    private final ChannelHandlerContext ctx;
    private final HttpRequest request;
    private final String protocol;
    private boolean answered;

    private UpgradeOffer(ChannelHandlerContext ctx, HttpRequest request, String protocol) {
        this.ctx = ctx;
        this.request = request;
        this.protocol = protocol;
    }

    /**
     * Asks the upgrader to consider the request, if the request offers its protocol. Use it to choose the upgrader yourself.
     * The request must have ended, and all earlier ones must have been answered. The new protocol's handlers go right
     * after {@code ctx}.
     *
     * @return whether the request has been answered
     */
    public static boolean present(ChannelHandlerContext ctx, HttpRequest request, Upgrader upgrader) {
        if (!isOffered(request, upgrader)) {
            return false;
        }
        UpgradeOffer offer = new UpgradeOffer(ctx, request, upgrader.protocol());
        upgrader.consider(offer);
        return offer.answered;
    }

    /** RFC 9110 section 7.8. An offer with a body is ignored, since the body would have to be buffered. */
    static boolean isOffered(HttpRequest request, Upgrader upgrader) {
        HttpHeaders headers = request.headers();
        return headers.containsValue(UPGRADE, upgrader.protocol(), true)
                && headers.containsValue(CONNECTION, HttpHeaderValues.UPGRADE, true)
                && request.decoderResult().isSuccess()
                && (request.protocolVersion().equals(HTTP_1_1) || isWebSocketInHttp10(request, upgrader))
                && !headers.contains(TRANSFER_ENCODING)
                && HttpUtil.getContentLength(request, 0L) == 0
                && !(request instanceof HttpContent whole && whole.content().isReadable());
    }

    /** The codec decides: it sends the 101 if its leniency is on, and otherwise a 400 that names HTTP/1.1. */
    private static boolean isWebSocketInHttp10(HttpRequest request, Upgrader upgrader) {
        return request.protocolVersion().equals(HTTP_1_0)
                && HttpHeaderValues.WEBSOCKET.contentEqualsIgnoreCase(upgrader.protocol());
    }

    /** The request, which has no body. */
    public HttpRequest request() {
        return request;
    }

    /** The connection. */
    public Channel channel() {
        return ctx.channel();
    }

    /**
     * Answers 101 with these further fields, then removes the HTTP codec and gives all later bytes to the handlers. The
     * connection is closed once the peer has stopped sending and what was written has left.
     */
    public void accept(HttpHeaders fields, ChannelHandler... handlers) {
        HttpServerUpgradeHandler.SourceCodec codec = codec();
        FullHttpResponse response = Responses.informational(SWITCHING_PROTOCOLS);
        response.headers().add(fields).set(CONNECTION, HttpHeaderValues.UPGRADE).set(UPGRADE, protocol);
        answer();
        sendContinueIfExpected();
        ctx.writeAndFlush(response).addListener(written -> {
            if (written.isSuccess()) {
                install(handlers);
                codec.upgradeFrom(ctx);
            } else {
                ctx.close();
            }
        });
    }

    /** Answers with this response, which is released. The connection stays HTTP/1.1. */
    public void refuse(FullHttpResponse response) {
        answer();
        ctx.writeAndFlush(response);
    }

    /** Installs Netty's handlers, which write the 101 and remove the codec themselves, and gives them the request. */
    void handOver(List<HttpObject> messages, Runnable installation) {
        answer();
        sendContinueIfExpected();
        // They add further handlers in handlerAdded, which runs on the event loop. The request must come after that.
        Runnable handOver = () -> {
            installation.run();
            messages.forEach(ctx::fireChannelRead);
        };
        EventLoop loop = ctx.channel().eventLoop();
        if (loop.inEventLoop()) {
            handOver.run();
        } else {
            loop.execute(() -> {
                if (ctx.channel().isActive()) {
                    handOver.run();
                }
            });
        }
    }

    /** A 100 (Continue) must come before the 101. RFC 9110 section 7.8. */
    private void sendContinueIfExpected() {
        if (Expectations.isContinueExpected(request)) {
            ctx.write(Responses.informational(CONTINUE));
        }
    }

    /** The request as Netty's handshakes want it: offering one protocol, and expecting no 100 (Continue). */
    FullHttpRequest wholeRequest() {
        HttpHeaders headers = request.headers().copy().set(UPGRADE, protocol).remove(EXPECT);
        return new DefaultFullHttpRequest(
                HTTP_1_1, request.method(), request.uri(), Unpooled.EMPTY_BUFFER, headers, EmptyHttpHeaders.INSTANCE);
    }

    ChannelHandlerContext context() {
        return ctx;
    }

    HttpServerUpgradeHandler.SourceCodec codec() {
        for (Map.Entry<String, ChannelHandler> entry : ctx.pipeline()) {
            if (entry.getValue() instanceof HttpServerUpgradeHandler.SourceCodec codec) {
                return codec;
            }
        }
        throw new IllegalStateException("an upgrade needs Http1ServerCodec in the pipeline");
    }

    private void answer() {
        if (answered) {
            throw new IllegalStateException("the offer has been answered");
        }
        answered = true;
    }

    void install(ChannelHandler... handlers) {
        for (int i = handlers.length - 1; i >= 0; i--) {
            ctx.pipeline().addAfter(ctx.name(), null, handlers[i]);
        }
        ctx.pipeline().addAfter(ctx.name(), null, new CloseAtEndOfInput());
    }
}
