package dev.tautwire.netty.internal.channel;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.websocketx.WebSocketFrameDecoder;
import io.netty.util.concurrent.EventExecutor;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** Questions about a pipeline, and changes to one that others change too. */
public final class Pipelines {
    /** By name, since netty-codec-http2 is optional. */
    private static final String HTTP2_HANDLER = "io.netty.handler.codec.http2.Http2ConnectionHandler";

    private Pipelines() {}

    public static void removeIfPresent(ChannelHandlerContext ctx) {
        removeIfPresent(ctx.pipeline(), ctx.handler());
    }

    public static void removeIfPresent(ChannelPipeline pipeline, ChannelHandler handler) {
        try {
            if (pipeline.context(handler) != null) {
                pipeline.remove(handler);
            }
        } catch (NoSuchElementException gone) {
            // Another thread has removed it just now.
        }
    }

    /**
     * Runs a removal in a task. Whoever has removed one handler may be walking a snapshot of the pipeline, and would
     * fail on another that had gone with it.
     */
    public static void removeLater(ChannelHandlerContext ctx, Runnable removal) {
        // A closed channel empties its pipeline by itself.
        if (ctx.channel().isOpen() && !ctx.executor().isShuttingDown()) {
            ctx.executor().execute(removal);
        }
    }

    /**
     * Takes a sharable handler out of the way of HTTP objects, and leaves its removal for later. A removed context that
     * points at it then leads past whatever is added in its place: see {@link EndDetour}.
     */
    public static void moveToFront(@Nullable ChannelHandlerContext ctx) {
        if (ctx != null && ctx.channel().isOpen()) {
            removeIfPresent(ctx);
            ctx.pipeline().addFirst(ctx.name(), ctx.handler());
        }
    }

    /**
     * The executor to name when adding a handler that must run with this one. Null stands for the event loop: a pipeline
     * builds a map for any executor that is named.
     */
    public static @Nullable EventExecutor executorOf(ChannelHandlerContext ctx) {
        EventExecutor executor = ctx.executor();
        return executor.equals(ctx.channel().eventLoop()) ? null : executor;
    }

    public static boolean isAhead(ChannelHandlerContext first, ChannelHandlerContext last) {
        List<String> names = first.pipeline().names();
        int place = names.indexOf(first.name());
        return place >= 0 && place < names.indexOf(last.name());
    }

    /** Whether the connection has turned to HTTP/2 or WebSocket. */
    public static boolean hasOtherProtocol(ChannelPipeline pipeline) {
        for (ChannelHandler handler : pipeline.toMap().values()) {
            for (Class<?> type = handler.getClass(); type != null; type = type.getSuperclass()) {
                if (type.getName().equals(HTTP2_HANDLER)) {
                    return true;
                }
            }
        }
        return pipeline.get(WebSocketFrameDecoder.class) != null;
    }
}
