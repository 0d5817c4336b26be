package dev.tautwire.netty.internal.server;

import dev.tautwire.netty.internal.channel.HalfClosedEpoll;
import dev.tautwire.netty.internal.channel.OnExecutor;
import dev.tautwire.netty.internal.channel.OutputWatch;
import dev.tautwire.netty.internal.channel.Pipelines;
import dev.tautwire.netty.internal.channel.QuietTimer;
import dev.tautwire.netty.internal.channel.StockProgress;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.WebSocketFrameDecoder;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Closes a half-closed connection whose codec does not: the stock codec, or ours under the preset. It cannot see what the
 * program still means to send, so it waits for the output to fall quiet: briefly once every request is answered, else for
 * the half-close timeout. A connection that speaks no HTTP is left to the program.
 *
 * <p>A codec that does close removes this handler. Until input ends, no read or write passes through it.
 */
final class FallbackCloser extends ChannelInboundHandlerAdapter {
    static final String NAME = "tautwire.fallbackCloser";

    private static final Duration AFTER_LAST_ANSWER = Duration.ofSeconds(1);

    /** Our codec, if the connection has one. */
    private volatile @Nullable ServerConnection codec;
    /** Null until input ends. */
    private @Nullable AnswerWatch watch;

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
        OnExecutor.run(pipeline.channel().eventLoop(), () -> Pipelines.removeIfPresent(pipeline, this));
    }

    /** Moves up to the codec, since the program expects its own first handler to be first. */
    @Override
    public void channelActive(ChannelHandlerContext ctx) {
        ChannelPipeline pipeline = ctx.pipeline();
        if (ctx.equals(pipeline.firstContext()) && isAllOnEventLoop(pipeline)) {
            ChannelHandlerContext decoder = findDecoder(pipeline);
            FallbackCloser moved = new FallbackCloser();
            moved.codec = codec;
            pipeline.remove(this);
            if (decoder == null) {
                pipeline.addLast(NAME, moved);
            } else {
                pipeline.addBefore(decoder.name(), NAME, moved);
            }
        }
        ctx.fireChannelActive();
    }

    /** Behind another executor, the end of input would come too late to keep epoll writable. */
    private static boolean isAllOnEventLoop(ChannelPipeline pipeline) {
        for (String name : pipeline.names()) {
            ChannelHandlerContext each = pipeline.context(name);
            if (each != null && !each.executor().inEventLoop()) {
                return false;
            }
        }
        return true;
    }

    private static @Nullable ChannelHandlerContext findDecoder(ChannelPipeline pipeline) {
        for (Map.Entry<String, ChannelHandler> entry : pipeline) {
            ChannelHandler handler = entry.getValue();
            if (handler instanceof HttpServerCodec
                    || handler instanceof HttpRequestDecoder
                    || ServerHalf.INBOUND.includes(handler)) {
                return pipeline.context(entry.getKey());
            }
        }
        return null;
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        if (watch != null) {
            Pipelines.removeIfPresent(ctx.pipeline(), watch);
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
        if (watch == null && !ctx.isRemoved() && ctx.channel().isActive()) {
            watch = new AnswerWatch(ctx.channel());
            ctx.pipeline().addFirst(watch);
        }
    }

    /** How long the output may now be quiet. Zero is for ever. */
    private Duration patience(ChannelPipeline pipeline) {
        Duration usual = Http1Config.defaults().halfCloseTimeout();
        ChannelHandlerContext decoder = findDecoder(pipeline);
        if (decoder == null) {
            return pipeline.get(WebSocketFrameDecoder.class) == null ? Duration.ZERO : usual;
        }
        // On another executor, a request may be waiting in a queue.
        boolean seen = decoder.executor().inEventLoop();
        ServerConnection ours = codec;
        if (ours != null) {
            return seen && ours.hasAnsweredAll() ? AFTER_LAST_ANSWER : ours.halfCloseTimeout();
        }
        return seen && decoder.handler() instanceof HttpServerCodec stock && StockProgress.isIdle(stock)
                ? AFTER_LAST_ANSWER
                : usual;
    }

    /** Starts the timer at once, and again after each flush. */
    private final class AnswerWatch extends ChannelOutboundHandlerAdapter {
        private final QuietTimer timer;
        private Duration running = Duration.ZERO;

        AnswerWatch(Channel channel) {
            timer = new QuietTimer(channel, channel.eventLoop(), () -> timeUp(channel));
        }

        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            restart(ctx);
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            timer.stop();
        }

        @Override
        public void flush(ChannelHandlerContext ctx) {
            ctx.flush();
            restart(ctx);
        }

        /** The brief wait is not for a reader that has paused, who gets the whole timeout. */
        private void timeUp(Channel channel) {
            if (OutputWatch.isPending(channel) && running.equals(AFTER_LAST_ANSWER)) {
                running = Http1Config.defaults().halfCloseTimeout();
                timer.start(running);
            } else {
                channel.close();
            }
        }

        private void restart(ChannelHandlerContext ctx) {
            running = patience(ctx.pipeline());
            if (running.isZero() || ctx.isRemoved()) {
                timer.stop();
            } else {
                timer.start(running);
            }
        }
    }
}
