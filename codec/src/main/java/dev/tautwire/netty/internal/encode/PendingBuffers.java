package dev.tautwire.netty.internal.encode;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.util.ReferenceCounted;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.PromiseCombiner;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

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

    void add(EncodedWrite buffers, ChannelPromise promise) {
        if (buffers.isSingle() && buffers.main() instanceof ByteBuf) {
            // With its own promise, which may want to hear of progress.
            add(buffers.main(), promise);
            return;
        }
        PromiseCombiner all = new PromiseCombiner(ctx.executor());
        addPart(buffers.before(), all);
        addPart(buffers.main(), all);
        addPart(buffers.after(), all);
        all.finish(promise);
    }

    void writeRemaining() {
        for (Part part = parts.poll(); part != null; part = parts.poll()) {
            ctx.write(part.data(), part.promise());
        }
    }

    /** A part can fail by itself, as a file region does under TLS; what followed would be read in its place. */
    private void addPart(@Nullable ReferenceCounted data, PromiseCombiner all) {
        if (data != null) {
            ChannelPromise promise = ctx.newPromise();
            Future<Void> written = promise.addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
            all.add(written);
            add(data, promise);
        }
    }
}
