package dev.tautwire.route;

import dev.tautwire.handler.internal.Departures;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelPromise;
import java.lang.System.Logger.Level;

/** The promise of a response's write, which logs its own failure. A listener would cost time at every success too. */
final class LoggedPromise extends DefaultChannelPromise {
    LoggedPromise(ChannelHandlerContext ctx) {
        super(ctx.channel(), ctx.executor());
    }

    @Override
    public ChannelPromise setFailure(Throwable cause) {
        logIfFirst(cause);
        return super.setFailure(cause);
    }

    @Override
    public boolean tryFailure(Throwable cause) {
        logIfFirst(cause);
        return super.tryFailure(cause);
    }

    private void logIfFirst(Throwable cause) {
        if (!isDone()) {
            boolean routine =
                    !channel().isActive() || Departures.isReportedBy(cause) || Departures.isRefusedHandshake(cause);
            RouterHandler.LOG.log(routine ? Level.DEBUG : Level.WARNING, "A response was not sent", cause);
        }
    }
}
