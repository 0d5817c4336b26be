package dev.tautwire.handler.upgrade;

import dev.tautwire.netty.internal.channel.HalfClosedEpoll;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;

/** With the HTTP codec gone, nothing else would close a half-closed connection. */
final class CloseAtEndOfInput extends ChannelInboundHandlerAdapter {
    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        if (ctx.channel() instanceof DuplexChannel socket && socket.isInputShutdown()) {
            closeAfterOutput(ctx);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            closeAfterOutput(ctx);
        }
        ctx.fireUserEventTriggered(event);
    }

    /** In a task, so that input still held by the codec is answered first. */
    private static void closeAfterOutput(ChannelHandlerContext ctx) {
        HalfClosedEpoll.keepWritable(ctx.channel());
        ctx.executor().execute(() -> ctx.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE));
    }
}
