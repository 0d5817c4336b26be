package dev.tautwire.handler.upgrade;

import dev.tautwire.netty.internal.channel.EndOfInput;
import dev.tautwire.netty.internal.channel.HalfClosedEpoll;
import dev.tautwire.netty.internal.channel.TlsLayers;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import java.util.List;

/** Closes a switched connection once its peer has stopped sending, without waiting for the half-close timeout. */
final class CloseAtEndOfInput extends ChannelInboundHandlerAdapter {
    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        if (hasInputEnded(ctx)) {
            closeAfterOutput(ctx);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (EndOfInput.isSignalledBy(event)) {
            closeAfterOutput(ctx);
        }
        ctx.fireUserEventTriggered(event);
    }

    static boolean hasInputEnded(ChannelHandlerContext ctx) {
        List<SslHandler> tls = TlsLayers.beneath(ctx);
        return (ctx.channel() instanceof DuplexChannel socket && socket.isInputShutdown())
                || (!tls.isEmpty() && tls.get(0).sslCloseFuture().isSuccess());
    }

    /** In a task, so that input still held by the codec is answered first. */
    private static void closeAfterOutput(ChannelHandlerContext ctx) {
        HalfClosedEpoll.keepWritable(ctx.channel());
        ctx.executor().execute(() -> ctx.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE));
    }
}
