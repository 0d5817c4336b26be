package dev.tautwire.netty.internal;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.ReferenceCounted;
import io.netty.util.concurrent.PromiseCombiner;
import org.jspecify.annotations.Nullable;

/** The output of one write, owned until {@link #write} passes it on. */
record Buffers(
        @Nullable ByteBuf before,
        ReferenceCounted main,
        @Nullable ByteBuf after) {
    /** Up to this size, copying data beside its framing is cheaper than another buffer. */
    private static final int MAX_COPIED = 1024;

    /** Frames {@code length} bytes of data: all of it or none. The caller keeps its own reference to the data. */
    static Buffers of(ByteBufAllocator allocator, WireOutput output, ReferenceCounted data, long length) {
        if (length == 0 || (length <= MAX_COPIED && data instanceof ByteBuf && !output.isEmpty())) {
            ByteBuf bytes = data instanceof ByteBuf buffer ? buffer : Unpooled.EMPTY_BUFFER;
            return new Buffers(
                    null,
                    output.isEmpty() ? Unpooled.EMPTY_BUFFER : output.around(allocator, bytes, (int) length),
                    null);
        }
        ByteBuf before = output.before(allocator);
        ByteBuf after = null;
        try {
            after = output.after(allocator);
            return new Buffers(before, data.retain(), after);
        } catch (RuntimeException | Error failure) {
            ReferenceCountUtil.release(before);
            ReferenceCountUtil.release(after);
            throw failure;
        }
    }

    void write(ChannelHandlerContext ctx, ChannelPromise promise) {
        if (before != null || after != null) {
            writeParts(ctx, promise);
        } else if (main instanceof ByteBuf) {
            ctx.write(main, promise);
        } else {
            // The caller's own promise, since the transport reports a file's progress to it.
            writeData(ctx, promise.unvoid());
        }
    }

    private void writeParts(ChannelHandlerContext ctx, ChannelPromise promise) {
        PromiseCombiner parts = new PromiseCombiner(ctx.executor());
        if (before != null) {
            parts.add(ctx.write(before));
        }
        parts.add(writeData(ctx, ctx.newPromise()));
        if (after != null) {
            parts.add(ctx.write(after));
        }
        parts.finish(promise);
    }

    /** Data can fail by itself, as a file region does under TLS; what followed would be read in its place. */
    private ChannelFuture writeData(ChannelHandlerContext ctx, ChannelPromise promise) {
        return ctx.write(main, promise).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }
}
