package dev.tautwire.netty.internal.channel;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.AbstractNioChannel;

/**
 * Tells a slow reader from one that has stopped, by sampling the channel's outbound buffer. That sees progress inside
 * one large write or file, and needs no listener on any promise.
 */
public final class OutputWatch {
    private boolean stalled;
    private long stalledSince;
    private int lastMessage;
    private long lastProgress;
    private long lastPendingBytes;

    /** Whether flushed output is waiting for the socket. */
    public static boolean isPending(Channel channel) {
        ChannelOutboundBuffer buffer = channel.unsafe().outboundBuffer();
        return buffer != null && !buffer.isEmpty();
    }

    public void moved() {
        stalled = false;
    }

    public void beforeFlush(Channel channel) {
        stalled = stalled && isPending(channel);
    }

    /** Takes a sample, and returns for how long the output is known to have stood still. */
    public long stalledNanos(Channel channel, long now) {
        // A socket is reported writable only once much of its buffer is free, and that may be megabytes. So NIO is made
        // to try a write, and with epoll the kernel is asked.
        if (channel.unsafe() instanceof AbstractNioChannel.NioUnsafe nio) {
            nio.forceFlush();
        }
        if (sample(channel) || !stalled) {
            stalled = true;
            stalledSince = now;
        }
        return Math.min(now - stalledSince, isEpollTcp(channel) ? Kernel.nanosSinceSend(channel) : Long.MAX_VALUE);
    }

    /** Returns whether output has left since the last sample. More being queued behind it does not count. */
    private boolean sample(Channel channel) {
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
