package dev.tautwire.handler.compress;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;

/** Compresses one body. A client can decode the output for each piece without waiting for the next. */
interface Encoder {
    static Encoder forStream(Coding coding, ByteBufAllocator allocator) {
        return switch (coding) {
            case ZSTD -> new ZstdFrameEncoder(allocator);
            case GZIP -> new GzipEncoder(allocator);
        };
    }

    /** Compresses a whole body. The caller still has to release it. */
    static ByteBuf encodeWhole(Coding coding, ByteBufAllocator allocator, ByteBuf body) {
        if (coding == Coding.ZSTD && body.readableBytes() <= ZstdFrameEncoder.MAX_ONE_CALL_SIZE) {
            return ZstdFrameEncoder.encodeInOneCall(allocator, body);
        }
        Encoder encoder = forStream(coding, allocator);
        try {
            return encoder.encode(body, true);
        } finally {
            encoder.close();
        }
    }

    /** Compresses the next piece. The caller still has to release it. */
    ByteBuf encode(ByteBuf piece, boolean last);

    /** Frees the encoder's memory, whether or not the body has ended. */
    void close();
}
