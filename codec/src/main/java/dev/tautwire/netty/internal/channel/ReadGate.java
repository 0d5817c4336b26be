package dev.tautwire.netty.internal.channel;

import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelHandlerContext;
import io.netty.util.AttributeKey;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Pauses reading without taking {@code autoRead} away from the application.
 *
 * <p>A transport stops watching a socket only when {@code autoRead} is cleared, and starts again only on a {@code
 * read()}. So the flag is cleared just long enough to end the current burst of reads, then put back while {@code
 * read()} is withheld. The application finds the flag as it left it, and may change it during the pause.
 *
 * <p>Each handler that pauses has an instance, and sends every {@code read()} through it. Those of one channel share
 * their count, so reading resumes when the last of them does.
 */
public final class ReadGate {
    private static final AttributeKey<Pauses> PAUSES = AttributeKey.valueOf(ReadGate.class, "PAUSES");
    /** Far more than a transport makes in one burst, which is 16 by default. */
    private static final int READS_THAT_END_A_BURST = 1024;

    private boolean paused;
    private boolean autoReadCleared;

    /** Whether any handler has paused the channel. */
    public static boolean isPaused(Channel channel) {
        return channel.hasAttr(PAUSES) && Pauses.of(channel).count.get() > 0;
    }

    /** Pauses. {@link #restoreAutoRead} must follow before the application next runs. */
    public void pause(ChannelHandlerContext ctx) {
        count(ctx);
        ChannelConfig config = ctx.channel().config();
        if (config.isAutoRead()) {
            autoReadCleared = true;
            config.setAutoRead(false);
        }
    }

    /**
     * Pauses where the application may run next. The flag is back on return, so the burst is ended by using up its
     * reads. Call it again for each message that still arrives: an earlier {@code read()} may have been under way.
     */
    @SuppressWarnings("deprecation") // Netty returns the handle only as its deprecated type.
    public void pauseAndRestore(ChannelHandlerContext ctx) {
        count(ctx);
        Channel channel = ctx.channel();
        // From another thread, epoll stops watching the socket only if the flag is still off when its task runs.
        OnExecutor.run(channel.eventLoop(), () -> {
            if (channel.config().isAutoRead()) {
                channel.config().setAutoRead(false).setAutoRead(true);
            }
            channel.unsafe().recvBufAllocHandle().incMessagesRead(READS_THAT_END_A_BURST);
        });
    }

    private void count(ChannelHandlerContext ctx) {
        if (!paused) {
            paused = true;
            Pauses.of(ctx.channel()).count.incrementAndGet();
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
        Pauses pauses = Pauses.of(ctx.channel());
        if (pauses.count.decrementAndGet() == 0
                && (pauses.readWithheld || ctx.channel().config().isAutoRead())) {
            pauses.readWithheld = false;
            ctx.read();
        }
    }

    /** Passes a {@code read()} on, now or when the pause ends. */
    public void read(ChannelHandlerContext ctx) {
        if (!paused) {
            ctx.read();
        } else if (!ctx.channel().config().isAutoRead()) {
            // With autoRead on, the flag itself will say whether to read when the pause ends.
            Pauses.of(ctx.channel()).readWithheld = true;
        }
    }

    public boolean isPaused() {
        return paused;
    }

    /** Made at a channel's first pause. Its handlers may run on different executors. */
    private static final class Pauses {
        final AtomicInteger count = new AtomicInteger();
        volatile boolean readWithheld;

        static Pauses of(Channel channel) {
            if (channel.attr(PAUSES).get() == null) {
                channel.attr(PAUSES).setIfAbsent(new Pauses());
            }
            return channel.attr(PAUSES).get();
        }
    }
}
