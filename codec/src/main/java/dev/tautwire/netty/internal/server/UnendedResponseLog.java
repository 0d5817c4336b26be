package dev.tautwire.netty.internal.server;

import dev.tautwire.netty.internal.channel.OutputWatch;
import dev.tautwire.netty.internal.channel.QuietTimer;
import io.netty.channel.ChannelHandlerContext;
import java.lang.System.Logger;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Warns, once for a connection, that a request is held behind a response that has not been given its {@code
 * LastHttpContent}. The connection would otherwise hang with no sign of why.
 */
final class UnendedResponseLog {
    /** How long the end may lag behind a body that is complete. */
    private static final Duration AFTER_WHOLE_BODY = Duration.ofSeconds(1);

    /** How long any other body may be quiet. It may be a stream that is merely slow. */
    private static final Duration INSIDE_BODY = Duration.ofSeconds(10);

    private static final Logger LOG = System.getLogger("dev.tautwire.netty.Http1ServerCodec");

    private final ChannelHandlerContext ctx;
    /** Null once the warning has been given. */
    private @Nullable QuietTimer timer;
    /** Null while no request is held behind an unended response. */
    private @Nullable Duration patience;

    UnendedResponseLog(ChannelHandlerContext ctx) {
        this.ctx = ctx;
        timer = new QuietTimer(ctx.channel(), ctx.executor(), this::timeUp);
    }

    static Duration patience(boolean bodyComplete) {
        return bodyComplete ? AFTER_WHOLE_BODY : INSIDE_BODY;
    }

    /** Says how long the response may now go without a write, or null if it holds no request up. */
    void allow(@Nullable Duration time) {
        if (time == null ? patience != null : !time.equals(patience)) {
            patience = time;
            wrote();
        }
    }

    void wrote() {
        if (timer != null && patience != null) {
            timer.start(patience);
        } else if (timer != null) {
            timer.stop();
        }
    }

    /** The client has given up before our patience ran out. */
    void peerLeft() {
        if (AFTER_WHOLE_BODY.equals(patience)) {
            warn();
        }
    }

    private void timeUp() {
        // If the client is not reading, the application is right not to write.
        if (ctx.channel().isWritable() && !OutputWatch.isPending(ctx.channel())) {
            warn();
        }
    }

    private void warn() {
        if (timer != null) {
            timer.stop();
            timer = null;
            LOG.log(
                    Logger.Level.WARNING,
                    "{0} holds a request back, because the response before it has not been ended with a LastHttpContent",
                    ctx.channel());
        }
    }
}
