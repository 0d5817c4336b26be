package dev.tautwire.netty;

import static java.util.Objects.requireNonNull;

import dev.tautwire.netty.internal.channel.EndOfInput;
import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerAdapter;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandler;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.CleartextHttp2ServerUpgradeHandler;
import io.netty.handler.codec.http2.CleartextHttp2ServerUpgradeHandler.PriorKnowledgeUpgradeEvent;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2ServerUpgradeCodec;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.List;

/**
 * Serves HTTP/1 and cleartext HTTP/2 on one port, the latter by {@code Upgrade: h2c} or by prior knowledge. It stands
 * where the codec would, and needs the optional {@code netty-codec-http2}.
 *
 * <pre>{@code
 * pipeline.addLast(new H2cServerHandler(
 *         new Http1ServerCodec(),
 *         Http2FrameCodecBuilder.forServer().build(),
 *         new Http2MultiplexHandler(streamInitializer)));
 * pipeline.addLast(http1Application);
 * }</pre>
 *
 * <p>On a switch the HTTP/2 handlers take the codec's place and half-closure is turned off, as they expect. Later
 * handlers stay, and get Netty's {@link HttpServerUpgradeHandler.UpgradeEvent} or {@link PriorKnowledgeUpgradeEvent}.
 * A request with a body is served as HTTP/1.1 even if it offers h2c, so that the body need not be buffered.
 *
 * <p>The codecs run on the event loop, even if this handler is added with an executor group.
 */
public final class H2cServerHandler extends ChannelHandlerAdapter implements ChannelInboundHandler {
    private static final AsciiString H2C = AsciiString.of(Http2CodecUtil.HTTP_UPGRADE_PROTOCOL_NAME);

    private final Http1ServerCodec http1;
    private final HttpServerUpgradeHandler upgradeHandler;
    private final List<ChannelHandler> onPriorKnowledge = new ArrayList<>();

    /** As the constructor that takes any {@link Http2ConnectionHandler}. */
    public H2cServerHandler(Http1ServerCodec http1, Http2FrameCodec http2, ChannelHandler... afterHttp2) {
        this(http1, (Http2ConnectionHandler) http2, afterHttp2);
    }

    /**
     * Creates a handler for one connection.
     *
     * @param http1 the codec for HTTP/1, not yet in a pipeline
     * @param http2 the handler for HTTP/2, added only if the client switches
     * @param afterHttp2 handlers to add after {@code http2}
     */
    public H2cServerHandler(Http1ServerCodec http1, Http2ConnectionHandler http2, ChannelHandler... afterHttp2) {
        this(http1, newUpgradeHandler(http1, http2, List.of(afterHttp2)), http2);
        onPriorKnowledge.addAll(List.of(afterHttp2));
    }

    /**
     * With the arguments of {@link CleartextHttp2ServerUpgradeHandler}.
     *
     * @param http1 the codec for HTTP/1, not yet in a pipeline
     * @param upgradeHandler a handler whose source codec is {@code http1}; it alone decides on and makes upgrades
     * @param http2 the handler to add if the client starts with the HTTP/2 preface
     */
    public H2cServerHandler(Http1ServerCodec http1, HttpServerUpgradeHandler upgradeHandler, ChannelHandler http2) {
        this.http1 = requireNonNull(http1, "http1");
        this.upgradeHandler = requireNonNull(upgradeHandler, "upgradeHandler");
        onPriorKnowledge.add(requireNonNull(http2, "http2"));
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        ctx.pipeline().addAfter(ctx.name(), null, new Http1Installer());
        // On another executor this handler stays, or later input would overtake what is queued for it.
        if (ctx.executor().equals(ctx.channel().eventLoop())) {
            ctx.pipeline().remove(this);
        }
    }

    // As an inbound handler that Netty cannot skip, this makes input wait until it has been added.

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ctx.fireChannelRead(message);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        ctx.fireChannelReadComplete();
    }

    @Override
    public void channelRegistered(ChannelHandlerContext ctx) {
        ctx.fireChannelRegistered();
    }

    @Override
    public void channelUnregistered(ChannelHandlerContext ctx) {
        ctx.fireChannelUnregistered();
    }

    @Override
    public void channelActive(ChannelHandlerContext ctx) {
        ctx.fireChannelActive();
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        ctx.fireChannelInactive();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        ctx.fireChannelWritabilityChanged();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        ctx.fireUserEventTriggered(event);
    }

    @Override
    @SuppressWarnings("deprecation") // Only for handlers that are not inbound.
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        ctx.fireExceptionCaught(cause);
    }

    private static HttpServerUpgradeHandler newUpgradeHandler(
            Http1ServerCodec http1, Http2ConnectionHandler http2, List<ChannelHandler> afterHttp2) {
        HttpServerUpgradeHandler.UpgradeCodecFactory onlyH2c = protocol ->
                H2C.contentEqualsIgnoreCase(protocol) ? newUpgradeCodec(http2, new Http2Installer(afterHttp2)) : null;
        return new HttpServerUpgradeHandler(http1, onlyH2c) {
            @Override
            protected boolean shouldHandleUpgradeRequest(HttpRequest request) {
                return isBodilessH2cOffer(request);
            }
        };
    }

    private static Http2ServerUpgradeCodec newUpgradeCodec(Http2ConnectionHandler http2, ChannelHandler next) {
        if (http2 instanceof Http2FrameCodec frames) {
            return new Http2ServerUpgradeCodec(frames, next);
        }
        // Older versions of Netty take further handlers only with a frame codec.
        return new Http2ServerUpgradeCodec(http2) {
            @Override
            public void upgradeTo(ChannelHandlerContext ctx, FullHttpRequest request) {
                super.upgradeTo(ctx, request);
                ctx.pipeline().addAfter(ctx.pipeline().context(http2).name(), null, next);
            }
        };
    }

    /** A server may ignore Upgrade, and must in HTTP/1.0 (RFC 9110, 7.8). */
    private static boolean isBodilessH2cOffer(HttpRequest request) {
        return request.decoderResult().isSuccess()
                && request.protocolVersion().equals(HttpVersion.HTTP_1_1)
                && request.headers().containsValue(HttpHeaderNames.UPGRADE, H2C, true)
                && !request.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)
                && HttpUtil.getContentLength(request, 0L) == 0;
    }

    /** Replaces itself with the handlers that a connection starts with. Netty puts them on the event loop. */
    private final class Http1Installer extends ChannelInboundHandlerAdapter {
        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            // Only Netty's preface detector can fire the stock event, and it insists on the stock codec.
            HttpServerCodec decoy = new HttpServerCodec();
            ChannelHandler detector =
                    new CleartextHttp2ServerUpgradeHandler(decoy, upgradeHandler, new Http2Installer(onPriorKnowledge));
            ctx.pipeline().addAfter(ctx.name(), null, detector);
            ctx.pipeline().addBefore(ctx.pipeline().context(decoy).name(), null, new DecoySwap(decoy, http1));
            ctx.pipeline().remove(this);
        }

        /** Overridden so that input from another executor cannot pass by before the others are in place. */
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            ctx.fireChannelRead(message);
        }
    }

    /** Puts the real codec in the decoy's place before any input reaches it. */
    private static final class DecoySwap extends ChannelInboundHandlerAdapter {
        private final ChannelHandler decoy;
        private final Http1ServerCodec codec;

        DecoySwap(ChannelHandler decoy, Http1ServerCodec codec) {
            this.decoy = decoy;
            this.codec = codec;
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object msg) {
            finish(ctx);
            ctx.fireChannelRead(msg);
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof PriorKnowledgeUpgradeEvent) {
                codec.supersede();
            }
            // The end of input too: the decoy would leave a half-closed connection open.
            if (event instanceof PriorKnowledgeUpgradeEvent || EndOfInput.isSignalledBy(event)) {
                finish(ctx);
            }
            ctx.fireUserEventTriggered(event);
        }

        private void finish(ChannelHandlerContext ctx) {
            if (ctx.pipeline().context(decoy) != null) {
                ctx.pipeline().replace(decoy, null, codec);
            }
            Pipelines.removeIfPresent(ctx);
        }
    }

    /** Replaces itself with the HTTP/2 handlers, which would never close a half-closed connection. */
    private static final class Http2Installer extends ChannelHandlerAdapter {
        private final List<ChannelHandler> handlers;

        Http2Installer(List<ChannelHandler> handlers) {
            this.handlers = handlers;
        }

        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            handlers.forEach(handler -> ctx.pipeline().addBefore(ctx.name(), null, handler));
            ctx.pipeline().remove(this);
            ctx.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
            if (ctx.channel() instanceof DuplexChannel socket && socket.isInputShutdown()) {
                ctx.executor().execute(socket::close);
            }
        }
    }
}
