package dev.tautwire.traffic.socket;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import java.util.concurrent.atomic.AtomicLong;

/** Counts the bytes that pass a socket, so that a test can tell when none is under way. */
final class Meter extends ChannelDuplexHandler {
    final AtomicLong read = new AtomicLong();
    final AtomicLong flushed = new AtomicLong();
    private long written;

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        read.addAndGet(((ByteBuf) message).readableBytes());
        ctx.fireChannelRead(message);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        if (message instanceof ByteBuf bytes) {
            written += bytes.readableBytes();
        }
        ctx.write(message, promise);
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        flushed.set(written);
        ctx.flush();
    }
}
