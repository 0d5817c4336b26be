package dev.tautwire.netty.internal.encode;

import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelProgressivePromise;
import io.netty.util.ReferenceCounted;
import io.netty.util.concurrent.EventExecutor;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Passes an encoder's bytes on, in order, in as few buffers as it can. Small writes are copied into a {@link WriteBatch},
 * which may be held for others to join. Large data goes as it is, and its framing joins the batches on either side.
 */
final class WriteSequencer {
    /** Up to this size, copying data beside its framing is cheaper than another buffer. */
    static final int MAX_COPIED = 1024;

    // How many bytes may be held.
    static final int HOLD_NOTHING = 0;
    /** Whole responses are held only within one read, and stay well below a channel's usual water marks. */
    static final int HOLD_MESSAGES = 4 * 1024;

    static final int HOLD_CHUNKS = 64 * 1024;

    private final Consumer<Channel> partFailed;
    private @Nullable WriteBatch batch;
    private int lastBatchSize;

    /** Data whose batch is being passed on. That can call the application; if it writes then, this must go first. */
    private @Nullable UnderWay underWay;

    /** Finding it lists the pipeline, so it is kept until a message begins. */
    private @Nullable PipelinePlace place;

    private boolean taskQueued;

    private @Nullable FlushWatch watch;

    private record UnderWay(ChannelHandlerContext ctx, ReferenceCounted data, ChannelPromise promise) {}

    WriteSequencer(Consumer<Channel> partFailed) {
        this.partFailed = partFailed;
    }

    /** Call before each write, which may have been caused by passing on the one before. */
    void finishUnderWay() {
        UnderWay next = underWay;
        if (next != null) {
            underWay = null;
            next.ctx.write(next.data, next.promise);
        }
    }

    boolean hasBatch() {
        return batch != null;
    }

    /** Copies a chunk into the batch and releases it, if the batch has room and can still be held afterwards. */
    boolean joinChunk(ByteBuf data, ChannelPromise promise) {
        WriteBatch held = Objects.requireNonNull(batch);
        int length = data.readableBytes();
        int end = held.bytes.writerIndex() + length + FramingScratch.ROOM_AROUND_CHUNK;
        if (length == 0 || length > MAX_COPIED || underWay != null || end > held.limit || !promise.setUncancellable()) {
            return false;
        }
        try {
            FramingScratch.writeSmallChunk(held.bytes, data, length);
        } catch (RuntimeException unreadable) {
            // The long way meets it again, and ends the message.
            return false;
        }
        held.include(promise);
        HttpObjectWriter.releaseEncoded(data);
        return true;
    }

    void messageBegins() {
        place = null;
    }

    /**
     * Frames {@code length} bytes of data: all of it or none. If it throws, the batch is as it was. The caller keeps its
     * own reference to the data.
     *
     * @param joins whether a small write goes into the batch
     */
    EncodedWrite encode(
            ChannelHandlerContext ctx, FramingScratch output, ReferenceCounted data, long length, boolean joins) {
        if (length > 0 && output.isEmpty()) {
            return new EncodedWrite(data.retain(), data instanceof ByteBuf, 0);
        }
        if (length > MAX_COPIED || (length > 0 && !(data instanceof ByteBuf))) {
            return encodeLarge(ctx, output, data);
        }
        ByteBuf bytes = data instanceof ByteBuf buffer ? buffer : Unpooled.EMPTY_BUFFER;
        if (!joins) {
            return EncodedWrite.whole(
                    output.isEmpty() ? Unpooled.EMPTY_BUFFER : output.around(ctx.alloc(), bytes, (int) length));
        }
        // Sized by the last one: a fixed size would be mostly waste if each write is flushed.
        ByteBuf joined = reserve(ctx, output.lengthAround((int) length), lastBatchSize + lastBatchSize / 8);
        int end = joined.writerIndex();
        try {
            output.writeAround(joined, bytes, (int) length);
        } catch (RuntimeException | Error failure) {
            cutBack(joined, end);
            throw failure;
        }
        return EncodedWrite.BATCHED;
    }

    private EncodedWrite encodeLarge(ChannelHandlerContext ctx, FramingScratch output, ReferenceCounted data) {
        int framing = output.lengthAround(0);
        ByteBuf joined = reserve(ctx, framing, output.lengthAfter() == 0 ? 0 : framing + WriteBatch.ROOM_FOR_FRAMING);
        int end = joined.writerIndex();
        try {
            output.writeAfter(output.writeBefore(joined));
            return new EncodedWrite(data.retain(), false, output.lengthAfter());
        } catch (RuntimeException | Error failure) {
            cutBack(joined, end);
            throw failure;
        }
    }

    private ByteBuf reserve(ChannelHandlerContext ctx, int count, int expectedSize) {
        if (batch == null) {
            batch = new WriteBatch(ctx, Math.max(count, expectedSize));
        }
        return batch.reserve(count);
    }

    private void cutBack(ByteBuf joined, int end) {
        joined.writerIndex(end);
        if (batch != null && !batch.hasPromise()) {
            batch = null;
            joined.release();
        }
    }

    /** Passes a write on, but for what is in the batch. Call {@link #holdOrPassOn} next. */
    void passOn(ChannelHandlerContext ctx, EncodedWrite write, ChannelPromise promise) {
        WriteBatch before = batch;
        ReferenceCounted main = write.main();

        if (main == null) {
            Objects.requireNonNull(before).include(promise);
        } else if (!write.isWhole()) {
            passOnParts(ctx, main, write.after(), promise);
        } else if (before == null) {
            ctx.write(main, promise);
        } else {
            batch = null;
            passOn(before.bytes, before.promise(partFailed), new UnderWay(ctx, main, promise));
        }
    }

    /** Passes on the batch as far as the data's place in it, and then the data. */
    private void passOnParts(ChannelHandlerContext ctx, ReferenceCounted data, int after, ChannelPromise promise) {
        WriteBatch framing = batch;
        if (framing == null) {
            ctx.write(data, new SharedPromise(ctx.channel(), 1, partFailed, promise).forData(promise));
            return;
        }
        ChannelPromise forBefore;
        ChannelPromise forData;
        ChannelPromise forAfter;
        if (failOnlyWithChannel(ctx, data, promise)) {
            ChannelPromise unheard = ctx.channel().unsafe().voidPromise();
            forBefore = framing.hasPromise() ? framing.promise(partFailed) : unheard;
            forData = after == 0 ? promise : unheard;
            forAfter = promise;
        } else {
            int buffers = (framing.hasPromise() ? 1 : 2) + (after == 0 ? 0 : 1);
            SharedPromise shared = new SharedPromise(ctx.channel(), buffers, partFailed, promise);
            forBefore = framing.hasPromise() ? framing.watchedPromise(partFailed) : shared;
            forData = shared.forData(promise);
            forAfter = shared;
        }
        ByteBuf before = after == 0 ? framing.bytes : framing.cutBefore(after);
        if (after == 0) {
            batch = null;
        } else {
            framing.include(forAfter);
        }
        passOn(before, forBefore, new UnderWay(ctx, data, forData));
    }

    /**
     * Whether the parts go straight into the channel's own buffer, uncopied. Then nobody listens to their promises, and
     * if one fails so do all that follow it. So only the last needs a promise.
     */
    private static boolean failOnlyWithChannel(
            ChannelHandlerContext ctx, ReferenceCounted data, ChannelPromise promise) {
        return data instanceof ByteBuf bytes
                && bytes.isDirect()
                && bytes.nioBufferCount() == 1
                && !(promise instanceof DefaultChannelProgressivePromise)
                && PipelinePlace.isFirst(ctx)
                && ctx.channel().eventLoop().inEventLoop();
    }

    private void passOn(ByteBuf before, ChannelPromise promise, UnderWay next) {
        underWay = next;
        next.ctx.write(before, promise);
        finishUnderWay();
    }

    /** Holds the batch, if it is under this size. */
    void holdOrPassOn(ChannelHandlerContext ctx, int most, EventExecutor executor) {
        WriteBatch held = Objects.requireNonNull(batch);
        int limit = most == HOLD_CHUNKS ? holdLimit(ctx.channel()) : most;
        if (held.bytes.readableBytes() >= limit || (held.place == null && !beginHolding(held, most, executor))) {
            passOnBatch(ctx);
        } else {
            held.limit = Math.min(held.bytes.readerIndex() + limit, held.bytes.capacity());
        }
    }

    /** No chunk is held that would make the channel unwritable, so held bytes count as those in its own buffer do. */
    private static int holdLimit(Channel channel) {
        long room = channel.bytesBeforeUnwritable();
        return room == 0 ? HOLD_CHUNKS : (int) Math.min(room, HOLD_CHUNKS);
    }

    /**
     * A handler ahead of the encoder may flush without passing it, at once or when it sees a write. So then a {@link
     * FlushWatch} looks out for the first, and for the second nothing is held beyond the current task.
     */
    private boolean beginHolding(WriteBatch held, int most, EventExecutor executor) {
        if (PipelinePlace.isFirst(held.ctx)) {
            held.place = PipelinePlace.FIRST;
            return true;
        }
        if (most == HOLD_CHUNKS && watch == null) {
            if (!executor.equals(held.ctx.channel().eventLoop())) {
                return false;
            }
            watch = new FlushWatch();
            held.ctx.pipeline().addFirst(watch);
        }
        if (place == null) {
            place = new PipelinePlace(held.ctx);
        }
        held.place = place;
        try {
            if (!taskQueued) {
                executor.execute(this::passOnLate);
                taskQueued = true;
            }
            return true;
        } catch (RejectedExecutionException shuttingDown) {
            return false;
        }
    }

    private void passOnLate() {
        taskQueued = false;
        // An EmbeddedChannel runs tasks inside a write, which holds what is left anew.
        if (batch != null && underWay == null) {
            passOnBatch(batch.ctx);
        }
    }

    void flush(ChannelHandlerContext ctx) {
        passOnBatch(ctx);

        ctx.flush();
    }

    void passOnBatch(ChannelHandlerContext ctx) {
        finishUnderWay();
        // Passing one on can call the application, which may begin another.
        for (WriteBatch held; (held = batch) != null; ) {
            batch = null;

            lastBatchSize = held.bytes.readableBytes();
            ctx.write(held.bytes, held.promise(partFailed));
        }
    }

    void passOnBatchAfterRemoval(ChannelHandlerContext removed) {
        if (batch != null) {
            passOnBatch(batch.place == null ? removed : batch.place.successorOf(removed));
        }
        FlushWatch leaving = watch;
        if (leaving != null) {
            watch = null;
            Pipelines.removeLater(removed, () -> Pipelines.removeIfPresent(removed.pipeline(), leaving));
        }
    }

    /** Stands first in the pipeline. A flush that gets here while bytes are held has not come through the encoder. */
    private final class FlushWatch extends ChannelOutboundHandlerAdapter {
        @Override
        public void flush(ChannelHandlerContext ctx) {
            if (batch != null && batch.place != null) {
                WriteSequencer.this.flush(batch.ctx);
            }
            ctx.flush();
        }
    }
}
