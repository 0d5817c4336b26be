package dev.tautwire.netty.internal.encode;

import io.netty.channel.Channel;
import io.netty.channel.ChannelProgressiveFuture;
import io.netty.channel.ChannelProgressiveFutureListener;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelProgressivePromise;
import io.netty.channel.DefaultChannelPromise;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Stands between buffers and the writes that they carry, where those are not one to one. It is passed on with each of
 * the buffers. Once all have been sent, or one has failed, it completes the promises of the writes, in order.
 *
 * <p>It is not a void promise, since a handler ahead of the codec may listen to it. It belongs to the event loop, so
 * that a failed buffer is dealt with before the next one is sent.
 */
final class SharedPromise extends DefaultChannelPromise {
    /** With nulls for spare room. */
    private final @Nullable ChannelPromise[] writes;

    private final Consumer<Channel> partFailed;
    private int unsent;
    private @Nullable Throwable cause;

    SharedPromise(Channel channel, int buffers, Consumer<Channel> partFailed, @Nullable ChannelPromise... writes) {
        super(channel, channel.eventLoop());
        this.unsent = buffers;
        this.partFailed = partFailed;
        this.writes = writes;
    }

    /** The promise for the buffer whose progress is that of the write. */
    ChannelPromise forData(ChannelPromise write) {
        if (!(write instanceof DefaultChannelProgressivePromise watched)) {
            return this;
        }
        return channel().newProgressivePromise().addListener(new ChannelProgressiveFutureListener() {
            @Override
            public void operationProgressed(ChannelProgressiveFuture data, long progress, long total) {
                watched.tryProgress(progress, total);
            }

            @Override
            public void operationComplete(ChannelProgressiveFuture data) {
                bufferDone(data.cause());
            }
        });
    }

    @Override
    public boolean trySuccess(@Nullable Void result) {
        bufferDone(null);
        return true;
    }

    @Override
    public boolean tryFailure(Throwable cause) {
        bufferDone(cause);
        return true;
    }

    @Override
    public ChannelPromise setSuccess(@Nullable Void result) {
        bufferDone(null);
        return this;
    }

    @Override
    public ChannelPromise setFailure(Throwable cause) {
        bufferDone(cause);
        return this;
    }

    private void bufferDone(@Nullable Throwable failure) {
        if (!executor().inEventLoop()) {
            executor().execute(() -> bufferDone(failure));
            return;
        }
        if (failure != null && cause == null) {
            cause = failure;
            // With its output shut, nothing can follow the gap, and the channel may still have an answer to read.
            if (channel().unsafe().outboundBuffer() != null) {
                partFailed.accept(channel());
            }
            completeWrites();
        }
        // Not before, since a pipeline refuses a promise that is done.
        if (--unsent != 0) {
            return;
        }
        if (cause == null) {
            super.trySuccess(null);
            completeWrites();
        } else {
            super.tryFailure(cause);
        }
    }

    private void completeWrites() {
        for (ChannelPromise write : writes) {
            if (write != null && cause == null) {
                write.trySuccess();
            } else if (write != null) {
                write.tryFailure(cause);
            }
        }
    }
}
