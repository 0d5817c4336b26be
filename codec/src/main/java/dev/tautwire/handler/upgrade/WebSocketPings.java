package dev.tautwire.handler.upgrade;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.tautwire.netty.internal.channel.OutputWatch;
import dev.tautwire.netty.internal.channel.ReadGate;
import dev.tautwire.netty.internal.channel.SocketClose;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;

/**
 * Pings a peer that has been silent for an interval, and resets it after one more. It goes first in the pipeline, so
 * that any byte is a sign of life, even in the middle of a large frame.
 */
final class WebSocketPings extends IdleStateHandler {
    private final OutputWatch output;
    private boolean pingSent;

    WebSocketPings(Channel channel, long intervalNanos) {
        super(intervalNanos, 0, 0, NANOSECONDS);
        output = OutputWatch.resetting(channel, intervalNanos);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        output.stop();
        super.channelRead(ctx, message);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) throws Exception {
        output.stop();
        super.handlerRemoved(ctx);
    }

    @Override
    protected void channelIdle(ChannelHandlerContext ctx, IdleStateEvent silence) {
        Channel channel = ctx.channel();
        // While reading is paused, the answer may have arrived unseen.
        boolean unanswered =
                pingSent && !silence.isFirst() && channel.config().isAutoRead() && !ReadGate.isPaused(channel);
        pingSent = false;
        if (OutputWatch.isPending(channel)) {
            // A ping would wait behind this output. A peer that takes the output is alive.
            output.start();
        } else if (unanswered) {
            SocketClose.reset(channel);
        } else {
            channel.writeAndFlush(new PingWebSocketFrame()).addListener(written -> pingSent = written.isSuccess());
        }
    }
}
