package dev.tautwire.property;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.CompositeByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import java.util.Arrays;

/** The kinds of buffer that a read may come in. Line ends lie around the readable bytes, to catch a stray load. */
enum BufferKind {
    HEAP,
    HEAP_SLICE,
    DIRECT,
    POOLED_DIRECT,
    COMPOSITE,
    READ_ONLY,
    READ_ONLY_DIRECT;

    private static final byte[] MARGIN = Bytes.of("\r\n".repeat(20));

    ByteBuf carry(ByteBufAllocator allocator, byte[] read) {
        return switch (this) {
            case HEAP -> padded(allocator.heapBuffer(), read);
            case HEAP_SLICE -> padded(allocator.heapBuffer(), read).slice();
            case DIRECT -> padded(allocator.directBuffer(), read);
            case POOLED_DIRECT -> padded(PooledByteBufAllocator.DEFAULT.directBuffer(), read);
            case COMPOSITE ->
                new CompositeByteBuf(allocator, false, 16)
                        .addComponent(true, HEAP.carry(allocator, Arrays.copyOf(read, read.length / 2)))
                        .addComponent(
                                true, DIRECT.carry(allocator, Arrays.copyOfRange(read, read.length / 2, read.length)));
            case READ_ONLY -> HEAP.carry(allocator, read).asReadOnly();
            case READ_ONLY_DIRECT -> DIRECT.carry(allocator, read).asReadOnly();
        };
    }

    private static ByteBuf padded(ByteBuf buffer, byte[] read) {
        return buffer.writeBytes(MARGIN, 1, 3)
                .writeBytes(read)
                .writeBytes(MARGIN)
                .setIndex(3, 3 + read.length);
    }
}
