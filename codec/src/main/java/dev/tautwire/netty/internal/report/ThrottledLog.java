package dev.tautwire.netty.internal.report;

import dev.tautwire.netty.internal.LogText;
import dev.tautwire.netty.internal.Notices;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.channel.ChannelHandlerContext;
import io.netty.util.concurrent.EventExecutor;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Warns of the first of each kind at once, and then of their number at most once an interval. Thread-safe. */
public final class ThrottledLog {
    public static final ThrottledLog SHARED = new ThrottledLog(Notices::warn, System::nanoTime);

    static final long INTERVAL = TimeUnit.MINUTES.toNanos(1);

    private final Map<String, Tally> tallies = new ConcurrentHashMap<>();
    private final Consumer<String> log;
    private final LongSupplier clock;

    ThrottledLog(Consumer<String> log, LongSupplier clock) {
        this.log = log;
        this.clock = clock;
    }

    /**
     * Logs the line, or counts it.
     *
     * @param kind one of a bounded number of names, so never a peer's text
     * @param timer writes the count if no more of the kind come
     */
    public void warn(String kind, Supplier<String> line, EventExecutor timer) {
        tallies.computeIfAbsent(kind, first -> new Tally()).add(line, timer);
    }

    /** Few programs listen to the promise of a write. */
    public static void warnOfFailedWrite(ChannelHandlerContext ctx, Throwable cause) {
        if (cause instanceof LocalProtocolException refused && refused.kind() == Violation.WEBSOCKET_NEEDS_HTTP_1_1) {
            // The fault is the client's, and counts as a refusal of its request.
            return;
        }
        String kind = cause instanceof LocalProtocolException refused
                ? refused.kind().name()
                : cause.getClass().getName();

        SHARED.warn(
                kind,
                () -> "A message was not sent: " + LogText.escape(cause.toString()) + ". peer="
                        + ctx.channel().remoteAddress(),
                ctx.channel().eventLoop());
    }

    private final class Tally {
        private long due = clock.getAsLong();
        private long count;
        private String example = "";

        synchronized void add(Supplier<String> line, EventExecutor timer) {
            long wait = due - clock.getAsLong();
            if (count++ == 0) {
                example = line.get();
                if (wait > 0) {
                    schedule(timer, wait);
                }
            }
            writeIfDue();
        }

        private void schedule(EventExecutor timer, long wait) {
            try {
                timer.schedule(this::writeIfDue, wait, TimeUnit.NANOSECONDS);
            } catch (RejectedExecutionException shuttingDown) {
                // The next of this kind writes the count.
            }
        }

        private synchronized void writeIfDue() {
            long now = clock.getAsLong();
            if (count > 0 && now - due >= 0) {
                log.accept(count == 1 ? example : count + " more like this one: " + example);
                count = 0;
                due = now + INTERVAL;
            }
        }
    }
}
