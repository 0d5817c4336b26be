package dev.tautwire.handler.compress;

import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.compression.CompressionException;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Compresses one body into a single zstd frame, and ends a block after each piece. Netty's {@code ZstdEncoder} starts a
 * new frame at each flush, and some clients fail or stop reading after the first frame.
 */
final class ZstdFrameEncoder implements Encoder {
    /** Up to this size a whole body is copied to the heap and compressed in one call, which is cheaper to set up. */
    static final int MAX_ONE_CALL_SIZE = 1 << 20;

    private static final int LEVEL = 3;
    // A stream holds its window and tables until it ends. These sizes take 448 KiB; the level's own take 2.75 MiB.
    private static final int WINDOW_LOG = 18;
    private static final int HASH_LOG = 15;
    private static final int CHAIN_LOG = 14;

    private final ByteBufAllocator allocator;
    private final Output output = new Output();
    private final OutputStream frame;

    ZstdFrameEncoder(ByteBufAllocator allocator) {
        this.allocator = allocator;
        try {
            frame = new ZstdOutputStreamNoFinalizer(output, RecyclingBufferPool.INSTANCE, LEVEL)
                    .setWindowLog(WINDOW_LOG)
                    .setHashLog(HASH_LOG)
                    .setChainLog(CHAIN_LOG);
        } catch (IOException failure) {
            throw new CompressionException(failure);
        }
    }

    static ByteBuf encodeInOneCall(ByteBufAllocator allocator, ByteBuf body) {
        byte[] encoded =
                Zstd.compress(ByteBufUtil.getBytes(body, body.readerIndex(), body.readableBytes(), false), LEVEL);
        return allocator.buffer(encoded.length).writeBytes(encoded);
    }

    @Override
    public ByteBuf encode(ByteBuf piece, boolean last) {
        ByteBuf encoded = allocator.buffer();
        output.target = encoded;
        try {
            piece.getBytes(piece.readerIndex(), frame, piece.readableBytes());
            if (last) {
                frame.close();
            } else {
                frame.flush();
            }
            return encoded.retain();
        } catch (IOException failure) {
            throw new CompressionException(failure);
        } finally {
            output.target = null;
            encoded.release();
        }
    }

    @Override
    public void close() {
        try {
            frame.close();
        } catch (IOException failure) {
            // The native memory is freed even so, and nobody wants the rest of this frame.
        }
    }

    /** Collects the output for one piece. Output at any other time is the end of an abandoned frame, and is dropped. */
    private static final class Output extends OutputStream {
        private @Nullable ByteBuf target;

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            if (target != null) {
                target.writeBytes(bytes, offset, length);
            }
        }
    }
}
