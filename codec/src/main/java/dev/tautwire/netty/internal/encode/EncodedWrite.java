package dev.tautwire.netty.internal.encode;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.ReferenceCounted;
import org.jspecify.annotations.Nullable;

/** The output of one write, owned until it is passed on. */
record EncodedWrite(
        @Nullable ByteBuf before,
        ReferenceCounted main,
        @Nullable ByteBuf after) {
    /** Up to this size, copying data beside its framing is cheaper than another buffer. */
    static final int MAX_COPIED = 1024;

    /** Frames {@code length} bytes of data: all of it or none. The caller keeps its own reference to the data. */
    static EncodedWrite of(ByteBufAllocator allocator, FramingScratch output, ReferenceCounted data, long length) {
        if (length == 0 || (length <= MAX_COPIED && data instanceof ByteBuf && !output.isEmpty())) {
            ByteBuf bytes = data instanceof ByteBuf buffer ? buffer : Unpooled.EMPTY_BUFFER;
            return new EncodedWrite(
                    null,
                    output.isEmpty() ? Unpooled.EMPTY_BUFFER : output.around(allocator, bytes, (int) length),
                    null);
        }
        ByteBuf before = output.before(allocator);
        ByteBuf after = null;
        try {
            after = output.after(allocator);
            return new EncodedWrite(before, data.retain(), after);
        } catch (RuntimeException | Error failure) {
            ReferenceCountUtil.release(before);
            ReferenceCountUtil.release(after);
            throw failure;
        }
    }

    /** Data as it is. The caller keeps its own reference. */
    static EncodedWrite bare(ByteBuf data) {
        return new EncodedWrite(null, data.isReadable() ? data.retain() : Unpooled.EMPTY_BUFFER, null);
    }

    /** Whether it is one buffer, which cannot fail unless the channel does. */
    boolean isOneBuffer() {
        return before == null && after == null && main instanceof ByteBuf;
    }
}
