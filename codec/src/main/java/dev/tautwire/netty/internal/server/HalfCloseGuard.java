package dev.tautwire.netty.internal.server;

import dev.tautwire.netty.internal.channel.HalfClosedEpoll;
import dev.tautwire.netty.internal.channel.QuietTimer;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http.websocketx.WebSocketFrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketFrameEncoder;
import io.netty.handler.ssl.SslHandler;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a removed server codec leaves at the head of the pipeline, so that the connection still closes once its peer has
 * ended its input: at once for a WebSocket, which has no use for a half-close, else after a time without a write.
 */
final class HalfCloseGuard extends ChannelDuplexHandler {
    private final Duration timeout;
    /** Null until input ends. */
    private @Nullable QuietTimer timer;

    private HalfCloseGuard(Duration timeout) {
        this.timeout = timeout;
    }

    /** Adds a guard, unless Netty closes this channel by itself when its input ends. */
    static void leaveAfter(ChannelHandlerContext leaving, Duration timeout) {
        Channel channel = leaving.channel();
        ChannelPipeline pipeline = channel.pipeline();
        // A codec that follows an emptied stock codec out is still in the pipeline.
        if (!channel.isActive() || (hasCodec(pipeline) && !leaving.equals(ServerHalf.INBOUND.firstIn(pipeline)))) {
            return;
        }
        ChannelHandlerContext earlier = pipeline.context(HalfCloseGuard.class);
        if (earlier != null) {
            // An earlier codec left it, and TLS may have begun since.
            ((HalfCloseGuard) earlier.handler()).watchTls(earlier);
        } else if (pipeline.get(SslHandler.class) != null || allowsHalfClosure(channel)) {
            pipeline.addFirst(new HalfCloseGuard(timeout));
        }
    }

    private static boolean allowsHalfClosure(Channel channel) {
        return Boolean.TRUE.equals(channel.config().getOption(ChannelOption.ALLOW_HALF_CLOSURE));
    }

    private static boolean hasCodec(ChannelPipeline pipeline) {
        return ServerHalf.INBOUND.firstIn(pipeline) != null && ServerHalf.OUTBOUND.firstIn(pipeline) != null;
    }

    private static boolean hasClosingCodec(ChannelPipeline pipeline) {
        return hasCodec(pipeline) && pipeline.get(FallbackCloser.NAME) == null;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        if (ctx.channel() instanceof DuplexChannel socket && socket.isInputShutdown()) {
            inputEnded(ctx);
        }
        watchTls(ctx);
    }

    /** The event for close_notify starts behind this handler, and never passes here. */
    private void watchTls(ChannelHandlerContext ctx) {
        for (ChannelHandler handler : ctx.pipeline().toMap().values()) {
            if (handler instanceof SslHandler tls) {
                tls.sslCloseFuture().addListener(alert -> {
                    if (alert.isSuccess()) {
                        inputEnded(ctx);
                    }
                });
            }
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        if (timer != null) {
            timer.stop();
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            HalfClosedEpoll.keepWritable(ctx.channel());
            inputEnded(ctx);
        }
        ctx.fireUserEventTriggered(event);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        restartTimer();
        ctx.write(message, promise);
    }

    /** In a task, so that the next protocol's handlers are in place and have seen all input. */
    private void inputEnded(ChannelHandlerContext ctx) {
        ctx.executor().execute(() -> {
            if (timer != null || ctx.isRemoved() || hasClosingCodec(ctx.pipeline())) {
                return;
            }
            timer = new QuietTimer(ctx.channel(), ctx.executor(), () -> giveUp(ctx));
            restartTimer();
            if (hasWebSocket(ctx.pipeline())) {
                ctx.channel().writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
            }
        });
    }

    /** Handlers get one chance to close in their own way. If they wait for the peer, the timer comes round again. */
    private void giveUp(ChannelHandlerContext ctx) {
        ctx.channel().close();
        if (ctx.channel().isOpen()) {
            timer = new QuietTimer(ctx.channel(), ctx.executor(), ctx::close);
            restartTimer();
        }
    }

    private void restartTimer() {
        if (timer != null && !timeout.isZero()) {
            timer.start(timeout);
        }
    }

    private static boolean hasWebSocket(ChannelPipeline pipeline) {
        return pipeline.get(WebSocketFrameDecoder.class) != null || pipeline.get(WebSocketFrameEncoder.class) != null;
    }
}
