package dev.tautwire.handler.upgrade;

import dev.tautwire.netty.internal.channel.ReadGate;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.DuplexChannel;

/** Stops reading from a peer that is not reading, so that answers to it (pongs, at least) cannot pile up in memory. */
final class ReadWhileWritable extends ChannelDuplexHandler {
    private final ReadGate gate = new ReadGate();

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ctx.fireChannelRead(message);
        updateReading(ctx);
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        updateReading(ctx);
        ctx.fireChannelWritabilityChanged();
    }

    @Override
    public void read(ChannelHandlerContext ctx) {
        gate.read(ctx);
    }

    private void updateReading(ChannelHandlerContext ctx) {
        // Output that is shut down is never writable again, and the peer's close is still to be read.
        if (ctx.channel().isWritable()
                || (ctx.channel() instanceof DuplexChannel socket && socket.isOutputShutdown())) {
            gate.resume(ctx);
        } else {
            gate.pauseAndRestore(ctx);
        }
    }
}
