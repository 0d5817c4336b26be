package dev.tautwire.handler.compress;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.FileRegion;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Feeds a file into a response that is already being compressed, each slice once the one before it has left. */
final class RegionTransfer implements WritableByteChannel {
    private static final int SLICE_SIZE = 64 * 1024;

    private final ChannelHandlerContext ctx;
    private final StreamedResponse response;
    private final FileRegion region;
    private final ChannelPromise promise;
    private ByteBuf slice = Unpooled.EMPTY_BUFFER;

    RegionTransfer(ChannelHandlerContext ctx, StreamedResponse response, FileRegion region, ChannelPromise promise) {
        this.ctx = ctx;
        this.response = response;
        this.region = region;
        this.promise = promise;
    }

    void sendNextSlice() {
        if (region.transferred() >= region.count()) {
            region.release();
            promise.trySuccess();
            return;
        }
        try {
            readSlice();
        } catch (IOException | RuntimeException failure) {
            slice.release();
            fail(failure);
            return;
        }
        response.write(slice, null, ctx.newPromise().addListener(written -> afterSlice(written.cause())));
        ctx.flush();
    }

    private void readSlice() throws IOException {
        slice = ctx.alloc().buffer(SLICE_SIZE, SLICE_SIZE);
        if (region.transferTo(this, region.transferred()) <= 0) {
            throw new IOException("the file is shorter than its region");
        }
    }

    private void afterSlice(@Nullable Throwable failure) {
        if (failure == null) {
            // Scheduled, so that the loop polls its other sockets in between.
            ctx.executor().schedule(this::sendNextSlice, 0, TimeUnit.NANOSECONDS);
        } else {
            fail(failure);
        }
    }

    private void fail(Throwable cause) {
        region.release();
        response.fail(cause, promise);
    }

    @Override
    public int write(ByteBuffer source) {
        int length = Math.min(source.remaining(), slice.writableBytes());
        slice.writeBytes(source.slice(source.position(), length));
        source.position(source.position() + length);
        return length;
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public void close() {}
}
