package dev.tautwire.netty.internal.channel;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.util.concurrent.EventExecutor;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the end of a message from handlers that are added once its codec has been removed.
 *
 * <p>A removed context goes on pointing at the handler that was next. So when a stock codec is removed at the head of a
 * message, the {@code LastHttpContent} skips whatever is added in between, and hosts rely on that. Our codecs leave
 * handlers behind for a moment, which do point at the newcomers. This one stands among them until the current task is
 * over, and sends the end on from a removed context.
 */
@SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups, but the codec may be on one.
public final class EndDetour extends ChannelInboundHandlerAdapter {
    /** Null once a head has passed: whoever gets that needs its end too. */
    private @Nullable ChannelHandlerContext removed;

    private EndDetour(ChannelHandlerContext removed) {
        this.removed = removed;
    }

    /** An end that has passed {@code start} goes on from {@code removed}. */
    public static void place(EventExecutor executor, ChannelHandlerContext start, ChannelHandlerContext removed) {
        EndDetour detour = new EndDetour(removed);
        ChannelHandlerContext own = addBehind(executor, start, detour);
        Pipelines.removeLater(own, () -> Pipelines.removeIfPresent(own));
    }

    /** A removed context that points at what is behind the given handler now. */
    public static ChannelHandlerContext removedBehind(ChannelHandlerContext handler) {
        ChannelHandlerContext removed = addBehind(handler.executor(), handler, new ChannelInboundHandlerAdapter());
        Pipelines.removeIfPresent(removed);
        return removed;
    }

    public static boolean isIn(ChannelPipeline pipeline) {
        return pipeline.get(EndDetour.class) != null;
    }

    private static ChannelHandlerContext addBehind(
            EventExecutor executor, ChannelHandlerContext place, ChannelHandler handler) {
        return place.pipeline().addAfter(executor, place.name(), null, handler).context(handler);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof HttpMessage) {
            removed = null;
        }
        (removed != null && message instanceof HttpContent ? removed : ctx).fireChannelRead(message);
    }
}
