package dev.tautwire.handler.internal;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerAdapter;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.util.AttributeKey;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Counts the pipelines that still need their event loop. Where a handler has an executor of its own, a pipeline outlives
 * its socket: its last messages and events come back to the loop later, and are lost if that has stopped.
 */
public final class LivePipelines {
    private static final AttributeKey<LivePipelines> KEY = AttributeKey.valueOf(LivePipelines.class, "counter");

    /** Starts at one, for the server, so that it cannot reach zero while connections are being accepted. */
    private final AtomicLong count = new AtomicLong(1);

    private final CompletableFuture<@Nullable Void> none = new CompletableFuture<>();
    private final ChannelHandler lastToGo = new LastToGo();

    /** Wraps the handler for a connection's child channels, so that they are counted if the connection is. */
    public static ChannelHandler countingChildren(Channel connection, ChannelHandler childHandler) {
        LivePipelines pipelines = connection.attr(KEY).get();
        if (pipelines == null) {
            return childHandler;
        }
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel child) {
                pipelines.add(child);
                child.pipeline().addLast(childHandler);
            }
        };
    }

    public void add(Channel channel) {
        channel.attr(KEY).set(this);
        count.incrementAndGet();
        // Not before the close, so that requests have no further handler to pass.
        channel.closeFuture().addListener(closed -> channel.pipeline().addFirst(lastToGo));
    }

    /** Call it once, when no more will be added. The future completes when every pipeline has been taken apart. */
    public CompletableFuture<@Nullable Void> finish() {
        countDown();
        return none.copy();
    }

    private void countDown() {
        if (count.decrementAndGet() == 0) {
            none.complete(null);
        }
    }

    /** Netty removes a closed channel's handlers from back to front, each after the events queued on its executor. */
    @ChannelHandler.Sharable
    private final class LastToGo extends ChannelHandlerAdapter {
        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            countDown();
        }
    }
}
