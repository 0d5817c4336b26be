package dev.tautwire.handler.upgrade;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.tautwire.netty.internal.channel.OutputWatch;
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
    private final long intervalNanos;
    private final OutputWatch output = new OutputWatch();
    private boolean pingSent;

    WebSocketPings(long intervalNanos) {
        super(intervalNanos, 0, 0, NANOSECONDS);
        this.intervalNanos = intervalNanos;
    }

    @Override
    protected void channelIdle(ChannelHandlerContext ctx, IdleStateEvent silence) {
        Channel channel = ctx.channel();
        // While reading is paused, the answer may have arrived unseen.
        boolean unanswered = pingSent && !silence.isFirst() && channel.config().isAutoRead();
        pingSent = false;
        if (OutputWatch.isPending(channel)) {
            // A ping would wait behind this output. A peer that takes the output is alive.
            if (output.stalledNanos(channel, System.nanoTime()) >= intervalNanos) {
                SocketClose.reset(channel);
            }
        } else if (unanswered) {
            SocketClose.reset(channel);
        } else {
            output.moved();
            channel.writeAndFlush(new PingWebSocketFrame()).addListener(written -> pingSent = written.isSuccess());
        }
    }
}
