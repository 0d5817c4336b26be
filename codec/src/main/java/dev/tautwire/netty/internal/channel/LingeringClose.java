package dev.tautwire.netty.internal.channel;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Closes in stages, RFC 9112 section 9.6: closing with input unread sends a reset, which can destroy a response that
 * the peer has not yet read. The caller discards input, and closes sooner if it ends or there is too much.
 */
public final class LingeringClose {
    private LingeringClose() {}

    /** Whether the channel can shut its output alone. */
    public static boolean isPossible(Channel channel, Duration timeout) {
        return channel instanceof DuplexChannel duplex
                && channel.isActive()
                && !duplex.isInputShutdown()
                && !timeout.isZero();
    }

    /** Shuts the output, and closes after the timeout. */
    public static void begin(ChannelHandlerContext ctx, Duration timeout) {
        Future<?> timer =
                ctx.executor().schedule(() -> ctx.close(), TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS);
        ctx.channel().closeFuture().addListener(closed -> timer.cancel(false));
        SslHandler tls = ctx.pipeline().get(SslHandler.class);
        if (tls == null) {
            shutOutput(ctx);
        } else {
            tls.closeOutbound().addListener(notified -> shutOutput(ctx));
        }
    }

    private static void shutOutput(ChannelHandlerContext ctx) {
        ((DuplexChannel) ctx.channel()).shutdownOutput().addListener(shut -> {
            if (!shut.isSuccess()) {
                ctx.close();
            }
        });
    }
}
