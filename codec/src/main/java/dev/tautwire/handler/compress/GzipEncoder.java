package dev.tautwire.handler.compress;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.compression.ZlibCodecFactory;
import io.netty.handler.codec.compression.ZlibWrapper;

/** Compresses one body with Netty's gzip encoder. */
final class GzipEncoder implements Encoder {
    private static final int LEVEL = 6;

    private final EmbeddedChannel channel = new EmbeddedChannel();

    GzipEncoder(ByteBufAllocator allocator) {
        channel.config().setAllocator(allocator);
        channel.pipeline().addLast(ZlibCodecFactory.newZlibEncoder(ZlibWrapper.GZIP, LEVEL));
    }

    @Override
    public ByteBuf encode(ByteBuf piece, boolean last) {
        if (piece.isReadable()) {
            channel.writeOutbound(piece.retainedDuplicate());
        }
        if (last) {
            channel.finish();
        }
        return output();
    }

    @Override
    public void close() {
        channel.finishAndReleaseAll();
    }

    /** Copies to a buffer of the exact size. Netty allocates for the worst case, and a slow client would hold that. */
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
