package dev.tautwire.netty.internal.encode;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Passes an encoder's bytes on in the order in which they were written, whether held in a batch or not. */
final class WriteSequencer {
    private final Consumer<Channel> partFailed;

    /** What is being passed on, if it has several parts. */
    private @Nullable PendingBuffers underWay;

    private @Nullable WriteBatch batch;
    private int lastBatchSize;

    WriteSequencer(Consumer<Channel> partFailed) {
        this.partFailed = partFailed;
    }

    /** Call before each write, which may have been caused by passing on the one before. */
    void finishUnderWay() {
        if (underWay != null) {
            underWay.writeRemaining();
        }
    }

    boolean hasBatch() {
        return batch != null;
    }

    boolean isBatchFull() {
        return batch != null && batch.isFull();
    }

    /** Copies a message into the batch, which the caller must then give the message's promise. */
    WriteBatch append(ChannelHandlerContext ctx, FramingScratch output, ByteBuf data, int length) {
        if (batch == null) {
            // Sized by the last one: a fixed size would be mostly waste if each message is flushed.
            batch = new WriteBatch(ctx, Math.max(lastBatchSize, output.lengthAround(length)));
        }
        batch.append(output, data, length);
        return batch;
    }

    void passOn(ChannelHandlerContext ctx, EncodedWrite buffers, ChannelPromise promise) {
        if (batch == null && buffers.isOneBuffer()) {
            ctx.write(buffers.main(), promise);
        } else {
            PendingBuffers parts = takeBatch(ctx);
            parts.add(buffers, promise, partFailed);
            passOn(parts);
        }
    }

    void passOnBatch(ChannelHandlerContext ctx) {
        finishUnderWay();
        // Passing one on can call the application, which may begin another.
        while (batch != null) {
            passOn(takeBatch(ctx));
        }
    }

    void passOnBatchAfterRemoval(ChannelHandlerContext removed) {
        if (batch != null) {
            passOnBatch(batch.place().successorOf(removed));
        }
    }

    private PendingBuffers takeBatch(ChannelHandlerContext ctx) {
        PendingBuffers parts = new PendingBuffers(ctx);
        if (batch != null) {
            lastBatchSize = batch.size();
            batch.addTo(parts, ctx);
            batch = null;
        }
        return parts;
    }

    private void passOn(PendingBuffers parts) {
        underWay = parts;
        parts.writeRemaining();
        underWay = null;
    }
}
