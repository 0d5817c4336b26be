package dev.tautwire.netty.stream;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.stream.ChunkedWriteHandler;

/**
 * Writes a {@link ChunkedBody}, reading its source only while the channel is writable. It goes between the codec (and
 * any compressor) and the application, and is a {@link ChunkedWriteHandler} for every other message.
 *
 * <p>The promise of the write succeeds when the end of the message has been written. If the source fails or the write
 * is cancelled, the connection is closed and the message is left unfinished, so that the peer cannot take part of a
 * chunked or fixed-length body for the whole.
 */
public final class ChunkedBodyHandler extends ChunkedWriteHandler {
    /** Creates a handler for one channel. */
    public ChunkedBodyHandler() {}

    @Override
    public void write(ChannelHandlerContext ctx, Object msg, ChannelPromise promise) throws Exception {
        if (!(msg instanceof ChunkedBody body)) {
            super.write(ctx, msg, promise);
            return;
        }
        BodyTransfer transfer = new BodyTransfer(body, ctx.executor(), this::resumeTransfer);
        ChannelPromise outcome = promise.unvoid();
        super.write(ctx, transfer, outcome);
        outcome.addListener(result -> {
            if (!result.isSuccess()) {
                transfer.close();
                ctx.close();
            }
        });
    }
}
