package dev.tautwire.netty.internal.encode;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Bytes of several writes that leave in one buffer, and the promises that wait for it. */
final class WriteBatch {
    /** The framing of several large chunks, which then need no buffer each. */
    static final int ROOM_FOR_FRAMING = 64;

    private static final int USUAL_WRITES = 16;

    final ChannelHandlerContext ctx;
    ByteBuf bytes;

    /** Where the encoder stood when these bytes were first held. Null until then. */
    @Nullable
    PipelinePlace place;

    /** While it is held, the writer index that it can reach with no further check. */
    int limit;

    /** Apart, since it is often the only one. */
    private @Nullable ChannelPromise first;

    private @Nullable ChannelPromise @Nullable [] all;
    private int count;

    WriteBatch(ChannelHandlerContext ctx, int capacity) {
        this.ctx = ctx;
        bytes = ctx.alloc().ioBuffer(capacity);
    }

    /** Makes room. The buffer never grows in place, since the transport may be reading what was cut from it. */
    ByteBuf reserve(int count) {
        if (bytes.writableBytes() < count) {
            ByteBuf larger = ctx.alloc()
                    .ioBuffer(2 * bytes.readableBytes() + count + ROOM_FOR_FRAMING)
                    .writeBytes(bytes);
            bytes.release();
            bytes = larger;
        }
        return bytes;
    }

    /** Takes all but the last bytes, which no promise waits for yet. The caller owns the result. */
    ByteBuf cutBefore(int last) {
        first = null;
        all = null;
        count = 0;
        limit = 0;
        place = null;
        return bytes.readRetainedSlice(bytes.readableBytes() - last);
    }

    /** Completes the promise as the batch's own write completes. */
    void include(ChannelPromise promise) {
        if (count == 0) {
            first = promise;
        } else {
            if (all == null) {
                all = new ChannelPromise[USUAL_WRITES];
                all[0] = first;
            } else if (count == all.length) {
                all = Arrays.copyOf(all, count * 2);
            }
            all[count] = promise;
        }
        count++;
    }

    boolean hasPromise() {
        return count > 0;
    }

    /** The promise to write the batch with. */
    ChannelPromise promise(Consumer<Channel> partFailed) {
        return all == null && first != null ? first : watchedPromise(partFailed);
    }

    /** As {@link #promise}, for a batch that ends with the start of another write, and so must not fail unseen. */
    ChannelPromise watchedPromise(Consumer<Channel> partFailed) {
        if (all != null) {
            return new SharedPromise(ctx.channel(), 1, partFailed, all);
        }
        return first instanceof SharedPromise watched
                ? watched
                : new SharedPromise(ctx.channel(), 1, partFailed, first);
    }
}
