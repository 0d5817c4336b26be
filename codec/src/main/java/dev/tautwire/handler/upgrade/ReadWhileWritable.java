package dev.tautwire.handler.upgrade;

import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;

/** Stops reading from a peer that is not reading, so that answers to it (pongs, at least) cannot pile up in memory. */
final class ReadWhileWritable extends ChannelDuplexHandler {
    private boolean paused;
    private boolean readWithheld;

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        ChannelConfig config = ctx.channel().config();
        if (!ctx.channel().isWritable()) {
            paused |= config.isAutoRead();
            config.setAutoRead(false);
        } else if (paused) {
            paused = false;
            readWithheld = false;
            config.setAutoRead(true);
        } else if (readWithheld) {
            read(ctx);
        }
        ctx.fireChannelWritabilityChanged();
    }

    /** Netty's WebSocket handlers ask for more even with auto-read off. */
    @Override
    public void read(ChannelHandlerContext ctx) {
        readWithheld = !ctx.channel().isWritable();
        if (!readWithheld) {
            ctx.read();
        }
    }
}
