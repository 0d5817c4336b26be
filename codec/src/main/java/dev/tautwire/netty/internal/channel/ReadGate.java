package dev.tautwire.netty.internal.channel;

import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelHandlerContext;

/**
 * Pauses reading without taking {@code autoRead} away from the application.
 *
 * <p>A transport stops watching a socket only when {@code autoRead} is cleared, and starts again only on a {@code
 * read()}. So the flag is cleared just long enough to end the current burst of reads, then put back while {@code
 * read()} is withheld. The application finds the flag as it left it, and may change it during the pause.
 */
public final class ReadGate {
    private boolean paused;
    private boolean readWithheld;
    private boolean autoReadCleared;

    /** Pauses. {@link #restoreAutoRead} must follow before the application next runs. */
    public void pause(ChannelHandlerContext ctx) {
        paused = true;
        ChannelConfig config = ctx.channel().config();
        if (config.isAutoRead()) {
            autoReadCleared = true;
            config.setAutoRead(false);
        }
    }

    public void restoreAutoRead(ChannelHandlerContext ctx) {
        if (autoReadCleared) {
            autoReadCleared = false;
            ctx.channel().config().setAutoRead(true);
        }
    }

    public void resume(ChannelHandlerContext ctx) {
        if (!paused) {
            return;
        }
        restoreAutoRead(ctx);
        paused = false;
        if (readWithheld || ctx.channel().config().isAutoRead()) {
            readWithheld = false;
            ctx.read();
        }
    }

    /** Passes a {@code read()} on, now or when the pause ends. */
    public void read(ChannelHandlerContext ctx) {
        if (!paused) {
            ctx.read();
        } else if (!ctx.channel().config().isAutoRead()) {
            // With autoRead on, the flag itself will say whether to read when the pause ends.
            readWithheld = true;
        }
    }

    public boolean isPaused() {
        return paused;
    }
}
