package dev.tautwire.netty.stream;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.stream.ChunkedInput;
import org.jspecify.annotations.Nullable;

/** Reads a {@link ChunkedInput} on the calling thread. */
record DirectSource(ChunkedInput<ByteBuf> input) implements BodySource {
    @Override
    public @Nullable ByteBuf read(ByteBufAllocator allocator) throws Exception {
        return input.isEndOfInput() ? null : input.readChunk(allocator);
    }

    @Override
    public boolean hasEnded() throws Exception {
        return input.isEndOfInput();
    }

    @Override
    public void close() throws Exception {
        input.close();
    }
}
