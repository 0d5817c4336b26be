package dev.tautwire.traffic.socket;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;

/** The far end of a connection: it sends raw bytes, ends in any way, and notes how the other end did. */
public final class Peer extends ChannelInboundHandlerAdapter {
    public enum Ending {
        /** A FIN, which under TLS is a truncation. */
        HALF_CLOSE,
        /** The alert, and no FIN. Without TLS, a FIN. */
        CLOSE_NOTIFY,
        /** The alert if there is TLS, then a close, so that whatever else arrives is answered with a reset. */
        CLOSE,
        RESET
    }

    private final SocketChannel channel;
    private ChannelFuture lastWrite;
    private volatile boolean sawEnd;
    private volatile boolean sawCloseNotify;
    private volatile boolean sawError;

    Peer(SocketChannel channel) {
        this.channel = channel;
        lastWrite = channel.newSucceededFuture();
    }

    public SocketChannel channel() {
        return channel;
    }

    /** Runs the action on the peer's event loop, where it must send and end, and waits for it. */
    public void run(Runnable action) {
        channel.eventLoop().submit(action).syncUninterruptibly();
    }

    public void send(String bytes) {
        lastWrite = channel.writeAndFlush(Unpooled.wrappedBuffer(Bytes.of(bytes)));
        // The kernel reports a reset once, so a write can take the news away from the next read.
        lastWrite.addListener(write -> sawError |= !write.isSuccess());
    }

    /** A reset is immediate. The other endings follow what was sent. */
    public void end(Ending ending) {
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        if (ending == Ending.RESET) {
            reset();
            return;
        }
        lastWrite.addListener(sent -> {
            if (ending == Ending.CLOSE) {
                channel.close();
            } else if (ending == Ending.CLOSE_NOTIFY && tls != null) {
                tls.closeOutbound();
            } else {
                channel.shutdownOutput();
            }
        });
    }

    /** Whether a FIN or a reset has arrived. */
    public boolean sawEnd() {
        return sawEnd;
    }

    /** Whether the other end finished in the way that completes a body without a length. */
    public boolean sawCleanEnd(Tls tls) {
        return tls == Tls.NONE ? sawEnd && !sawError : sawCloseNotify;
    }

    void reset() {
        if (channel.isOpen()) {
            channel.config().setOption(ChannelOption.SO_LINGER, 0);
            closeBeneathTls();
        }
    }

    private void closeBeneathTls() {
        channel.pipeline().firstContext().close();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        ctx.fireUserEventTriggered(event);
        if (event instanceof SslCloseCompletionEvent alert && alert.isSuccess()) {
            sawCloseNotify = true;
        } else if (event instanceof ChannelInputShutdownEvent) {
            sawEnd = true;
            closeBeneathTls();
        }
    }

    /** Under TLS 1.2 the answer to a close_notify can fail, which closes the channel before it reads the FIN. */
    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        if (sawCloseNotify) {
            sawEnd = true;
        }
        ctx.fireChannelInactive();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        sawError = true;
    }
}
