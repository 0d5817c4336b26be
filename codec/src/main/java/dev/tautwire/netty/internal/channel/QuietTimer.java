package dev.tautwire.netty.internal.channel;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DuplexChannel;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Runs a task once a channel's output has been quiet for a time. Output that the peer is still taking is not quiet,
 * however long ago it was written. Output that the peer has stopped taking is, after up to 1.5 times the timeout.
 *
 * <p>Its owner calls it, and is called back, on one executor. The samples are taken on the channel's event loop.
 */
public final class QuietTimer {
    private final Channel channel;
    private final EventExecutor owner;
    private final Runnable task;
    private volatile @Nullable Countdown current;
    private volatile @Nullable ChannelHandlerContext probe;

    public QuietTimer(Channel channel, EventExecutor owner, Runnable task) {
        this.channel = channel;
        this.owner = owner;
        this.task = task;
    }

    /** Starts the timer, or starts it again. */
    public void start(Duration timeout) {
        cancelCountdown();
        Countdown countdown = new Countdown(NANOSECONDS.convert(timeout));
        current = countdown;
        countdown.begin();
    }

    public void stop() {
        cancelCountdown();
        ChannelHandlerContext added = probe;
        if (added != null) {
            probe = null;
            OnExecutor.run(channel.eventLoop(), () -> {
                if (!added.isRemoved()) {
                    channel.pipeline().remove(added.handler());
                }
            });
        }
    }

    private void cancelCountdown() {
        Countdown countdown = current;
        if (countdown != null) {
            current = null;
            countdown.cancel();
        }
    }

    private static void cancel(@Nullable Future<?> scheduled) {
        if (scheduled != null) {
            scheduled.cancel(false);
        }
    }

    /**
     * Sees output that a handler such as a traffic shaper lets go long after it was written. Only a timer that has run
     * for a while adds one.
     */
    private final class Probe extends ChannelOutboundHandlerAdapter {
        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            OnExecutor.run(owner, () -> {
                Countdown countdown = current;
                if (countdown != null) {
                    start(Duration.ofNanos(countdown.timeout));
                }
            });
            ctx.write(message, promise);
        }
    }

    private final class Countdown {
        private final long timeout;
        private final OutputWatch output;
        private volatile @Nullable Future<?> end;
        private volatile @Nullable Future<?> sample;

        Countdown(long timeout) {
            this.timeout = timeout;
            output = new OutputWatch(channel, timeout, this::watched);
        }

        void begin() {
            end = schedule(this::end, timeout);
            sample = schedule(this::firstSample, OutputWatch.interval(timeout));
        }

        void cancel() {
            QuietTimer.cancel(end);
            QuietTimer.cancel(sample);
            output.stop();
        }

        private void firstSample() {
            if (probe == null && channel instanceof DuplexChannel && channel.isActive()) {
                ChannelHandler handler = new Probe();
                probe = channel.pipeline().addFirst(handler).context(handler);
            }
            if (OutputWatch.isPending(channel)) {
                followOutput();
            }
        }

        private void end() {
            if (OutputWatch.isPending(channel)) {
                followOutput();
            } else {
                expire();
            }
        }

        private void followOutput() {
            cancel();
            output.start();
        }

        private void watched(OutputWatch.Outcome outcome) {
            if (outcome == OutputWatch.Outcome.STALLED) {
                expire();
            } else if (equals(current)) {
                begin();
            }
        }

        private void expire() {
            // A write may be ahead of this in the owner's queue, so the owner decides.
            OnExecutor.run(owner, () -> {
                if (equals(current)) {
                    stop();
                    task.run();
                }
            });
        }

        private Future<?> schedule(Runnable step, long nanos) {
            Runnable ifCurrent = () -> {
                if (equals(current)) {
                    step.run();
                }
            };
            return channel.eventLoop().schedule(ifCurrent, nanos, NANOSECONDS);
        }
    }
}
