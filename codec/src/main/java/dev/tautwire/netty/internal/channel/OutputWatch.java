package dev.tautwire.netty.internal.channel;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.AbstractNioChannel;
import io.netty.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The timer for stalled output. It tells a slow reader from one that has stopped, by sampling the channel's outbound
 * buffer. That sees progress inside one large write or file, and needs no listener on any promise.
 *
 * <p>It runs on the event loop, and only while output is pending. Any thread may stop it.
 */
public final class OutputWatch {
    /** How a watch ends. */
    enum Outcome {
        DRAINED,
        STALLED
    }

    private static final int SAMPLES_PER_TIMEOUT = 4;

    private final Channel channel;
    private final long timeout;
    private final Consumer<Outcome> listener;
    private volatile @Nullable Future<?> next;
    /** For how long the output will have stood still at the next sample, unless it moves. */
    private long stillNanos;

    private int lastMessage;
    private long lastProgress;
    private long lastPendingBytes;

    OutputWatch(Channel channel, long timeoutNanos, Consumer<Outcome> listener) {
        this.channel = channel;
        this.timeout = timeoutNanos;
        this.listener = listener;
    }

    /** A watch that resets the connection once its output has stood still for this long. */
    public static OutputWatch resetting(Channel channel, long timeoutNanos) {
        return new OutputWatch(channel, timeoutNanos, outcome -> {
            if (outcome == Outcome.STALLED) {
                SocketClose.reset(channel);
            }
        });
    }

    /** The longest time between two looks at the output that keeps a stall within 1.5 times the timeout. */
    public static long interval(long timeoutNanos) {
        return (timeoutNanos - 1) / SAMPLES_PER_TIMEOUT + 1;
    }

    /** Whether flushed output is waiting for the socket. */
    public static boolean isPending(Channel channel) {
        ChannelOutboundBuffer buffer = channel.unsafe().outboundBuffer();
        return buffer != null && !buffer.isEmpty();
    }

    /** Watches the pending output, unless it is being watched. */
    public void start() {
        if (next == null) {
            moved();
            check();
        }
    }

    public void stop() {
        Future<?> scheduled = next;
        next = null;
        if (scheduled != null) {
            scheduled.cancel(false);
        }
    }

    /** Reports progress that a sample might miss. */
    public void moved() {
        stillNanos = 0;
    }

    private void check() {
        // Set first, since a listener of the write below may stop the watch.
        next = channel.eventLoop().schedule(this::check, interval(timeout), NANOSECONDS);
        // A socket is reported writable only once much of its buffer is free, and that may be megabytes. So NIO is made
        // to try a write, and with epoll the kernel is asked.
        if (isPending(channel) && channel.unsafe() instanceof AbstractNioChannel.NioUnsafe nio) {
            nio.forceFlush();
        }
        if (sample()) {
            moved();
        }
        if (!isPending(channel)) {
            end(Outcome.DRAINED);
        } else if (stillNanos >= timeout && (!isEpollTcp(channel) || Kernel.nanosSinceSend(channel) >= timeout)) {
            end(Outcome.STALLED);
        } else {
            stillNanos += interval(timeout);
        }
    }

    private void end(Outcome outcome) {
        stop();
        listener.accept(outcome);
    }

    /** Returns whether output has left since the last sample. More being queued behind it does not count. */
    private boolean sample() {
        ChannelOutboundBuffer buffer = channel.unsafe().outboundBuffer();
        if (buffer == null) {
            return true;
        }
        int message = System.identityHashCode(buffer.current());
        long progress = buffer.currentProgress();
        long pendingBytes = buffer.totalPendingWriteBytes();
        boolean moved = message != lastMessage || progress != lastProgress || pendingBytes < lastPendingBytes;
        lastMessage = message;
        lastProgress = progress;
        lastPendingBytes = pendingBytes;
        return moved;
    }

    private static boolean isEpollTcp(Channel channel) {
        return channel.isOpen() && channel.getClass().getName().equals("io.netty.channel.epoll.EpollSocketChannel");
    }

    /** Apart, since the epoll jar is optional. */
    private static final class Kernel {
        static long nanosSinceSend(Channel channel) {
            return MILLISECONDS.toNanos(((EpollSocketChannel) channel).tcpInfo().lastDataSent());
        }
    }
}
