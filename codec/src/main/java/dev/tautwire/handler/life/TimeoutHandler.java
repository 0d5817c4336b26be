package dev.tautwire.handler.life;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.tautwire.handler.internal.HeldOutput;
import dev.tautwire.netty.ConnectionPhase;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.CodecHooks;
import dev.tautwire.netty.internal.channel.OutputWatch;
import dev.tautwire.netty.internal.channel.ReadGate;
import dev.tautwire.netty.internal.channel.SocketClose;
import dev.tautwire.wire.Violation;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies {@link Timeouts} to one connection. It goes directly behind the codec.
 *
 * <p>Only time spent waiting for the peer counts. Nothing runs while the application works on a response or has paused
 * reading. A connection that has switched to another protocol may be quiet for ever, but must still take its output.
 * A body that awaits 100 (Continue) is timed like any other, so pause reading while you decide on one.
 *
 * <p>A connection has one timer, which never sleeps longer than the shortest timeout. So a wait that begins meanwhile
 * cannot end before the timer does, and a request only notes the time. The timer and the watch on output belong
 * to the channel's event loop, so they go on while an executor group is busy.
 */
public final class TimeoutHandler extends ChannelDuplexHandler {
    private static final long NEVER = Long.MAX_VALUE;
    private static final long SHORTEST_SLEEP = MILLISECONDS.toNanos(1);

    private final Http1ServerCodec codec;
    private final CodecHooks hooks;
    private final LongSupplier clock;
    private final long headerNanos;
    private final long requestNanos;
    private final long idleNanos;

    /** Set only while output has to wait, so that the usual flush allocates nothing. */
    private volatile @Nullable OutputWatch output;

    private @Nullable Future<?> timer;
    private ConnectionPhase phase = ConnectionPhase.IDLE;
    private long waitingSince;
    /** Whether a message has come since the phase was last looked at, so that the same phase is a new wait. */
    private boolean advanced;

    private boolean insideRead;
    private boolean readRequested;
    private boolean paused;

    /** Creates a handler for the connection that has this codec. */
    public TimeoutHandler(Http1ServerCodec codec, Timeouts timeouts) {
        this(codec, timeouts, System::nanoTime);
    }

    TimeoutHandler(Http1ServerCodec codec, Timeouts timeouts, LongSupplier clock) {
        this.codec = requireNonNull(codec, "codec");
        this.hooks = CodecHooks.of(codec);
        this.clock = clock;
        headerNanos = nanos(timeouts.header());
        requestNanos = nanos(timeouts.request());
        idleNanos = nanos(timeouts.idle());
    }

    private static long nanos(Duration timeout) {
        return timeout.isZero() ? NEVER : NANOSECONDS.convert(timeout);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        restart();
        Threads.runOn(ctx.channel().eventLoop(), () -> sleep(ctx, NEVER));
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        Threads.runOn(ctx.channel().eventLoop(), () -> {
            cancelTimer();
            stopOutputWatch();
        });
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        advanced = true;
        if (!insideRead) {
            insideRead = true;
            readRequested = false;
        }
        ctx.fireChannelRead(message);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        insideRead = false;
        // Chunk framing is progress too, though it yields no message.
        advanced |= phase == ConnectionPhase.READING_BODY;
        followPhase();
        ctx.fireChannelReadComplete();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        OutputWatch watch = output;
        if (watch != null && ctx.channel().isWritable()) {
            Threads.runOn(ctx.channel().eventLoop(), watch::moved);
        }
        followPhase();
        ctx.fireChannelWritabilityChanged();
    }

    @Override
    public void read(ChannelHandlerContext ctx) {
        // A pause may have come and gone without the timer seeing it.
        if (paused || (phase == ConnectionPhase.READING_BODY && !readRequested)) {
            restart();
        }
        readRequested = !ctx.channel().config().isAutoRead();
        ctx.read();
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        // A client that was waiting for 100 (Continue) has its whole time from there.
        advanced |= hooks.owesContinue();
        ctx.write(message, promise);
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        Channel channel = ctx.channel();
        if (output != null) {
            Threads.runOn(channel.eventLoop(), () -> {
                // What was being watched has left.
                if (!OutputWatch.isPending(channel)) {
                    stopOutputWatch();
                }
            });
        }
        ctx.flush();
        if (!insideRead) {
            followPhase();
        }
    }

    /** An application that knows nothing of 100 (Continue) would wait for the body for as long as the peer likes. */
    private ConnectionPhase currentPhase() {
        ConnectionPhase current = codec.phase();
        return current == ConnectionPhase.RESPONDING && hooks.owesContinue() ? ConnectionPhase.READING_BODY : current;
    }

    private void followPhase() {
        ConnectionPhase current = currentPhase();
        if (current != phase) {
            phase = current;
            restart();
        } else if (advanced || current == ConnectionPhase.RESPONDING) {
            restart();
        }
    }

    private void restart() {
        waitingSince = clock.getAsLong();
        advanced = false;
        paused = false;
    }

    private void sleep(ChannelHandlerContext ctx, long atMost) {
        cancelTimer();
        if (!ctx.channel().isOpen() || ctx.isRemoved()) {
            return;
        }
        long nanos = Math.max(Math.min(atMost, longestSleep()), SHORTEST_SLEEP);
        timer = ctx.channel().eventLoop().schedule(() -> wake(ctx), nanos, NANOSECONDS);
    }

    private void cancelTimer() {
        if (timer != null) {
            timer.cancel(false);
        }
    }

    private void stopOutputWatch() {
        OutputWatch watch = output;
        if (watch != null) {
            output = null;
            watch.stop();
        }
    }

    private void wake(ChannelHandlerContext ctx) {
        Channel channel = ctx.channel();
        if (OutputWatch.isPending(channel)) {
            watchOutput(ctx);
            sleep(ctx, NEVER);
            return;
        }
        stopOutputWatch();
        if (isHeldOutputOverdue(channel)) {
            SocketClose.reset(channel);
            return;
        }
        // Set the timer first: a busy executor may delay the input check, and output may stall meanwhile.
        sleep(ctx, NEVER);
        Threads.afterCodec(channel, codec, ctx.executor(), () -> {
            long remaining = ctx.isRemoved() ? NEVER : checkInput(ctx);
            if (remaining < longestSleep()) {
                Threads.runOn(channel.eventLoop(), () -> sleep(ctx, remaining));
            }
        });
    }

    private boolean isHeldOutputOverdue(Channel channel) {
        HeldOutput held =
                channel.hasAttr(HeldOutput.KEY) ? channel.attr(HeldOutput.KEY).get() : null;
        return held != null && held.stalledNanos(channel, clock.getAsLong()) >= requestNanos;
    }

    private long longestSleep() {
        return Math.min(Math.min(headerNanos, idleNanos), OutputWatch.interval(requestNanos));
    }

    /** Resets a peer that has stopped reading. Input is not timed while output is pending. */
    private void watchOutput(ChannelHandlerContext ctx) {
        Threads.runOn(ctx.executor(), () -> paused = true);
        OutputWatch watch = output == null ? OutputWatch.resetting(ctx.channel(), requestNanos) : output;
        output = watch;
        watch.start();
    }

    private long checkInput(ChannelHandlerContext ctx) {
        if (ReadGate.isPaused(ctx.channel()) || (!ctx.channel().config().isAutoRead() && !readRequested)) {
            paused = true;
            return NEVER;
        }
        ConnectionPhase current = currentPhase();
        // A held head is taken up, with no event, just after the flush that was last timed.
        if (paused || advanced || (current != phase && current != ConnectionPhase.READING_HEAD)) {
            restart();
        }
        phase = current;
        long remaining = allowedNanos() - (clock.getAsLong() - waitingSince);
        if (remaining > 0) {
            return remaining;
        }
        expire(ctx);
        return NEVER;
    }

    private long allowedNanos() {
        return switch (phase) {
            case IDLE -> idleNanos;
            case READING_HEAD -> headerNanos;
            case READING_BODY -> requestNanos;
            case RESPONDING, CLOSING, SWITCHED -> NEVER;
        };
    }

    private void expire(ChannelHandlerContext ctx) {
        if (phase == ConnectionPhase.IDLE) {
            ctx.close();
        } else {
            codec.refuse(phase == ConnectionPhase.READING_HEAD ? Violation.HEAD_TIMEOUT : Violation.BODY_TIMEOUT);
        }
    }
}
