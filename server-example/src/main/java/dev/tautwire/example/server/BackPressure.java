package dev.tautwire.example.server;

import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.DuplexChannel;

/** Stops reading from a client that is not reading its answers, so that they cannot pile up in memory. */
final class BackPressure extends ChannelDuplexHandler {
    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        ctx.channel().config().setAutoRead(ctx.channel().isWritable());
        ctx.fireChannelWritabilityChanged();
    }

    /** Some handlers ask for more even with auto-read off: the WebSocket one does after each ping. */
    @Override
    public void read(ChannelHandlerContext ctx) {
        // On Netty 4.2.21's epoll, a read after the end of input can fail and take the connection down.
        boolean inputEnded = ctx.channel() instanceof DuplexChannel socket && socket.isInputShutdown();
        if (ctx.channel().isWritable() && !inputEnded) {
            ctx.read();
        }
    }
}
