package dev.tautwire.netty.internal.encode;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelProgressiveFuture;
import io.netty.channel.ChannelProgressiveFutureListener;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelProgressivePromise;
import io.netty.util.ReferenceCounted;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * The buffers that have yet to be passed on. Passing one on can call the application, as when writability
 * changes; if it writes then, the rest must go first.
 */
final class PendingBuffers {
    private record Part(ReferenceCounted data, ChannelPromise promise) {}

    private final ChannelHandlerContext ctx;
    private final Queue<Part> parts = new ArrayDeque<>(3);

    PendingBuffers(ChannelHandlerContext ctx) {
        this.ctx = ctx;
    }

    void add(ReferenceCounted data, ChannelPromise promise) {
        parts.add(new Part(data, promise));
    }

    void add(EncodedWrite write, ChannelPromise promise, Consumer<Channel> partFailed) {
        if (write.isOneBuffer()) {
            add(write.main(), promise);
            return;
        }
        Channel channel = ctx.channel();
        Outcome outcome = new Outcome(promise, partFailed);
        if (write.before() != null) {
            add(write.before(), outcome.follow(channel.newPromise()));
        }
        add(write.main(), outcome.follow(relayingProgress(channel, promise)));
        if (write.after() != null) {
            add(write.after(), outcome.follow(channel.newPromise()));
        }
    }

    void writeRemaining() {
        for (Part part = parts.poll(); part != null; part = parts.poll()) {
            ctx.write(part.data(), part.promise());
        }
    }

    private static ChannelPromise relayingProgress(Channel channel, ChannelPromise whole) {
        if (!(whole instanceof DefaultChannelProgressivePromise watched)) {
            return channel.newPromise();
        }
        return channel.newProgressivePromise().addListener(new ChannelProgressiveFutureListener() {
            @Override
            public void operationProgressed(ChannelProgressiveFuture part, long progress, long total) {
                watched.tryProgress(progress, total);
            }

            @Override
            public void operationComplete(ChannelProgressiveFuture part) {}
        });
    }

    /**
     * Completes a write's promise from those of its parts. They belong to the event loop, not to the application or the
     * encoder, so that a failed part is dealt with before the next one is sent.
     */
    private static final class Outcome implements ChannelFutureListener {
        private final ChannelPromise whole;
        private final Consumer<Channel> partFailed;
        private int unfinished;

        Outcome(ChannelPromise whole, Consumer<Channel> partFailed) {
            this.whole = whole;
            this.partFailed = partFailed;
        }

        /** Call for every part before any is written. */
        ChannelPromise follow(ChannelPromise part) {
            unfinished++;
            return part.addListener(this);
        }

        @Override
        public void operationComplete(ChannelFuture part) {
            if (unfinished == 0) {
                return;
            }
            if (!part.isSuccess()) {
                unfinished = 0;
                partFailed.accept(part.channel());
                whole.tryFailure(part.cause());
            } else if (--unfinished == 0) {
                whole.trySuccess();
            }
        }
    }
}
