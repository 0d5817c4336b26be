package dev.tautwire.handler.compress;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.compression.ZlibCodecFactory;
import io.netty.handler.codec.compression.ZlibWrapper;
import io.netty.handler.codec.compression.ZstdEncoder;

/** Compresses one body with one of Netty's encoders. Each piece comes out whole, so a peer can decode it at once. */
final class Encoder {
    private static final int GZIP_LEVEL = 6;
    private static final int STREAM_BLOCK_SIZE = 64 * 1024;
    private static final int MAX_BLOCK_SIZE = 4 * 1024 * 1024;
    /** Netty writes no frame for no input, and zstd data has at least one. RFC 8878 section 3.1. */
    private static final byte[] EMPTY_ZSTD_FRAME = {0x28, (byte) 0xb5, 0x2f, (byte) 0xfd, 0x20, 0, 1, 0, 0};

    private final EmbeddedChannel channel = new EmbeddedChannel();
    private boolean needsEmptyFrame;

    private Encoder(Coding coding, ByteBufAllocator allocator, int blockSize) {
        needsEmptyFrame = coding == Coding.ZSTD;
        channel.config().setAllocator(allocator);
        channel.pipeline()
                .addLast(
                        switch (coding) {
                            case ZSTD -> new ZstdEncoder(blockSize, Integer.MAX_VALUE);
                            case GZIP -> ZlibCodecFactory.newZlibEncoder(ZlibWrapper.GZIP, GZIP_LEVEL);
                        });
    }

    static Encoder forStream(Coding coding, ByteBufAllocator allocator) {
        return new Encoder(coding, allocator, STREAM_BLOCK_SIZE);
    }

    /** Compresses a whole body, which stays the caller's. */
    static ByteBuf encodeWhole(Coding coding, ByteBufAllocator allocator, ByteBuf body) {
        Encoder encoder = new Encoder(coding, allocator, Math.min(body.readableBytes(), MAX_BLOCK_SIZE));
        try {
            return encoder.encode(body, true);
        } finally {
            encoder.close();
        }
    }

    /** Compresses a piece, which stays the caller's. */
    ByteBuf encode(ByteBuf piece, boolean last) {
        if (piece.isReadable()) {
            needsEmptyFrame = false;
            channel.writeOutbound(piece.retainedDuplicate());
        }
        if (last) {
            channel.finish();
        }
        return last && needsEmptyFrame ? Unpooled.copiedBuffer(EMPTY_ZSTD_FRAME) : output();
    }

    void close() {
        channel.finishAndReleaseAll();
    }

    /** A copy of the exact size: the encoders allocate for the worst case, which a slow peer would keep in memory. */
    private ByteBuf output() {
        int length = 0;
        for (Object part : channel.outboundMessages()) {
            length += ((ByteBuf) part).readableBytes();
        }
        ByteBuf output = channel.alloc().buffer(length);
        for (ByteBuf part = channel.readOutbound(); part != null; part = channel.readOutbound()) {
            output.writeBytes(part);
            part.release();
        }
        return output;
    }
}
