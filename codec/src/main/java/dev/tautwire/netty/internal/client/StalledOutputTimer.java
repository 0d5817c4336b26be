package dev.tautwire.netty.internal.client;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.tautwire.netty.internal.channel.OutputWatch;
import io.netty.channel.Channel;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Calls back once nothing has been written, and nothing has left for the socket, for 1 to 1.25 times a timeout. It runs
 * on the event loop, which alone may look at the outbound buffer.
 */
final class StalledOutputTimer {
    private static final int SAMPLES_PER_TIMEOUT = 4;

    private final OutputWatch watch = new OutputWatch();
    private final AtomicBoolean written = new AtomicBoolean();
    private final Channel channel;
    private final long timeoutNanos;
    private final long periodNanos;
    private final Runnable timeUp;
    private volatile @Nullable Future<?> nextSample;
    private volatile boolean cancelled;
    private long elapsedNanos;

    StalledOutputTimer(Channel channel, Duration timeout, Runnable timeUp) {
        this.channel = channel;
        this.timeoutNanos = NANOSECONDS.convert(timeout);
        this.periodNanos = timeoutNanos / SAMPLES_PER_TIMEOUT + 1;
        this.timeUp = timeUp;
    }

    void start() {
        channel.eventLoop().execute(this::sample);
    }

    void noteWrite() {
        written.set(true);
    }

    void cancel() {
        cancelled = true;
        Future<?> scheduled = nextSample;
        if (scheduled != null) {
            scheduled.cancel(false);
        }
    }

    private void sample() {
        if (cancelled || !channel.isOpen()) {
            return;
        }
        if (written.getAndSet(false)) {
            watch.moved();
        }
        if (watch.stalledNanos(channel, elapsedNanos) >= timeoutNanos) {
            timeUp.run();
        } else {
            elapsedNanos += periodNanos;
            nextSample = channel.eventLoop().schedule(this::sample, periodNanos, NANOSECONDS);
        }
    }
}
