package dev.tautwire.netty.stream;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a piece of each read of a stream. Netty's {@code ChunkedStream} sizes its reads by {@code available()}, and so
 * gives one byte at a time from the many streams that always answer 0.
 */
final class StreamSource implements BodySource {
    private static final int READ_SIZE = 32 * 1024;

    private final InputStream stream;
    private final byte[] scratch = new byte[READ_SIZE];
    private boolean ended;

    StreamSource(InputStream stream) {
        this.stream = stream;
    }

    @Override
    public @Nullable ByteBuf read(ByteBufAllocator allocator) throws IOException {
        int length = stream.read(scratch);
        ended = length < 0;
        // Sized to fit: writability counts readable bytes, so spare capacity would queue up unseen.
        return ended ? null : allocator.buffer(length).writeBytes(scratch, 0, length);
    }

    @Override
    public boolean hasEnded() {
        return ended;
    }

    @Override
    public void close() throws IOException {
        stream.close();
    }
}
