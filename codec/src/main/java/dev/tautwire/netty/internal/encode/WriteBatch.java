package dev.tautwire.netty.internal.encode;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.util.concurrent.Future;
import java.util.ArrayList;
import java.util.List;

/** Small messages that leave in one buffer. It is used once: filled, then passed on. */
final class WriteBatch {
    /** Held bytes do not count against the channel's writability, so they stay well below its usual marks. */
    private static final int FULL = 4096;

    private final PipelinePlace place;
    private final ByteBuf bytes;
    private final List<ChannelPromise> promises = new ArrayList<>();

    WriteBatch(ChannelHandlerContext ctx, int expectedSize) {
        place = new PipelinePlace(ctx);
        bytes = ctx.alloc().ioBuffer(expectedSize);
    }

    /** Where the encoder stood when the first message was written. */
    PipelinePlace place() {
        return place;
    }

    /** Appends a message whole, or throws and leaves the batch as it was. */
    void append(FramingScratch output, ByteBuf data, int length) {
        int end = bytes.writerIndex();
        try {
            output.writeAround(bytes, data, length);
        } catch (RuntimeException | Error failure) {
            bytes.writerIndex(end);
            throw failure;
        }
    }

    /** Completes the promise as the batch's own write completes. */
    void include(ChannelPromise promise) {
        promises.add(promise);
    }

    boolean isFull() {
        return size() >= FULL;
    }

    int size() {
        return bytes.readableBytes();
    }

    void addTo(PendingBuffers parts, ChannelHandlerContext ctx) {
        parts.add(
                bytes, promises.size() == 1 ? promises.get(0) : ctx.newPromise().addListener(this::complete));
    }

    private void complete(Future<?> written) {
        for (ChannelPromise promise : promises) {
            if (written.isSuccess()) {
                promise.trySuccess();
            } else {
                promise.tryFailure(written.cause());
            }
        }
    }
}
