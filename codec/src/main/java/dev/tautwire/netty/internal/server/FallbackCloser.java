package dev.tautwire.netty.internal.server;

import dev.tautwire.netty.internal.channel.HalfClosedEpoll;
import dev.tautwire.netty.internal.channel.Pipelines;
import dev.tautwire.netty.internal.channel.StockProgress;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpServerCodec;
import org.jspecify.annotations.Nullable;

/**
 * Closes a half-closed connection whose codec does not: the stock codec, or ours under the preset. It does so once every
 * request is answered. Where that cannot be seen, or does not happen, a {@link HalfCloseGuard} ends the wait.
 *
 * <p>A codec that does close removes this handler. Until input ends, no read or write passes through it.
 */
final class FallbackCloser extends ChannelInboundHandlerAdapter {
    static final String NAME = "tautwire.fallbackCloser";

    /** Our codec, if the connection has one. */
    private volatile @Nullable ServerConnection codec;
    /** Null until input ends. */
    private @Nullable HalfCloseGuard guard;

    /** Tells the pipeline's closer, if it has one, of a new decoder of ours. Any thread. */
    static void decoderAdded(ChannelPipeline pipeline, ServerConnection codec, boolean closesAtEndOfInput) {
        if (pipeline.get(NAME) instanceof FallbackCloser closer) {
            closer.codec = codec;
            if (closesAtEndOfInput) {
                closer.leave(pipeline);
            }
        }
    }

    /** On the event loop, so that this keeps epoll writable until the codec's own watcher is at work. */
    private void leave(ChannelPipeline pipeline) {
        EventLoop loop = pipeline.channel().eventLoop();
        if (loop.inEventLoop()) {
            Pipelines.removeIfPresent(pipeline, this);
        } else {
            loop.execute(() -> leave(pipeline));
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        if (guard != null) {
            Pipelines.removeIfPresent(ctx.pipeline(), guard);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            HalfClosedEpoll.keepWritable(ctx.channel());
            // In a task, so that the handlers have seen all input, and have had their chance to close.
            ctx.executor().execute(() -> inputEnded(ctx));
        }
        ctx.fireUserEventTriggered(event);
    }

    private void inputEnded(ChannelHandlerContext ctx) {
        if (guard == null && !ctx.isRemoved() && ctx.channel().isActive()) {
            guard = HalfCloseGuard.start(ctx.pipeline(), Http1Config.defaults().halfCloseTimeout());
            ctx.pipeline().addFirst(new AnswerWatch(ctx));
        }
    }

    private boolean isAllAnswered(ChannelPipeline pipeline) {
        ServerConnection ours = codec;
        HttpServerCodec stock = pipeline.get(HttpServerCodec.class);
        return (ours == null ? stock != null && StockProgress.isIdle(stock) : ours.hasAnsweredAll())
                && isDecodedOnEventLoop(pipeline);
    }

    /** Else a request may be waiting in another executor's queue. */
    private static boolean isDecodedOnEventLoop(ChannelPipeline pipeline) {
        for (String name : pipeline.names()) {
            ChannelHandlerContext next = pipeline.context(name);
            if (next == null || !next.executor().inEventLoop()) {
                return false;
            }
            if (next.handler() instanceof HttpServerCodec || ServerHalf.INBOUND.includes(next.handler())) {
                return true;
            }
        }
        return false;
    }

    /** Looks at once, and after each flush. */
    private final class AnswerWatch extends ChannelOutboundHandlerAdapter {
        private final ChannelHandlerContext closer;

        AnswerWatch(ChannelHandlerContext closer) {
            this.closer = closer;
        }

        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            closeIfAnswered(ctx);
        }

        @Override
        public void flush(ChannelHandlerContext ctx) {
            ctx.flush();
            ctx.executor().execute(() -> closeIfAnswered(ctx));
        }

        private void closeIfAnswered(ChannelHandlerContext ctx) {
            if (!ctx.isRemoved() && !closer.isRemoved() && isAllAnswered(ctx.pipeline())) {
                Pipelines.removeIfPresent(ctx);
                ctx.channel().writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
            }
        }
    }
}
