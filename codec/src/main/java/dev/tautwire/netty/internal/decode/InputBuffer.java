package dev.tautwire.netty.internal.decode;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import org.jspecify.annotations.Nullable;

/** The input that has arrived and is not yet decoded. An idle connection holds no buffer. */
public final class InputBuffer {
    private @Nullable ByteBuf bytes;
    /** Whether the buffer is more than one read, so that its memory is ours to rearrange. */
    private boolean merged;

    /** Takes ownership of a read, even if it throws. Returns whether there is anything to decode. */
    public boolean append(ChannelHandlerContext ctx, ByteBuf read) {
        if (bytes == null && read.isContiguous()) {
            bytes = read;
            merged = false;
            return read.isReadable();
        }
        return merge(ctx, read).isReadable();
    }

    private ByteBuf merge(ChannelHandlerContext ctx, ByteBuf read) {
        // A count above one means that pieces of a body still point into it.
        if (merged && bytes != null && bytes.refCnt() == 1) {
            bytes.discardSomeReadBytes();
        }
        // With nothing left of the earlier reads, the cumulator takes the new one as it is.
        boolean joins = size() > 0;
        bytes = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(ctx.alloc(), bytes(), read);
        merged = joins;
        return bytes;
    }

    /** Valid until anything is called that could read or close. */
    public ByteBuf bytes() {
        return bytes == null ? Unpooled.EMPTY_BUFFER : bytes;
    }

    public int size() {
        return bytes == null ? 0 : bytes.readableBytes();
    }

    public void releaseIfEmpty() {
        if (bytes != null && !bytes.isReadable()) {
            take().release();
        }
    }

    /** Gives all of it to the caller, who releases it. */
    public ByteBuf take() {
        ByteBuf all = bytes();
        bytes = null;
        return all;
    }
}
