package dev.tautwire.netty.internal.client;

import dev.tautwire.connection.internal.ClientLife.Fact;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.internal.client.HalvesLock.Hold;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelProgressivePromise;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelOutputShutdownException;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.ssl.SslClosedEngineException;
import io.netty.util.concurrent.PromiseNotifier;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Reports the errors after which the end of input does not show that a body is whole.
 *
 * <p>A reset that is noticed by a write closes the channel, and only the promise of that write says why. The promises
 * are asked rather than listened to, since a listener runs on the writer's executor, which may be busy.
 */
@SuppressWarnings("try") // A Hold is only there to be closed.
final class TransportErrors {
    private final Queue<ChannelFuture> writes = new ArrayDeque<>(1);
    private final ClientExchanges exchanges;
    private final HalvesLock lock;

    TransportErrors(ClientExchanges exchanges, HalvesLock lock) {
        this.exchanges = exchanges;
        this.lock = lock;
    }

    /** Returns the promise to write with. */
    ChannelPromise watch(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        boolean onEventLoop = ctx.channel().eventLoop().inEventLoop();
        // A void promise fails by exceptionCaught, which is sure to precede channelInactive only on the event loop.
        // The write that ends a request is always watched, for a close to wait for.
        if (onEventLoop && promise.isVoid() && !MessageTypes.isLast(message)) {
            return promise;
        }
        // Reactor Netty writes with a promise that is not void, yet holds a result only through unvoid().
        ChannelPromise watched = onEventLoop ? promise.unvoid() : onEventLoop(ctx.channel(), promise.unvoid());
        try (Hold held = lock.acquire()) {
            while (!writes.isEmpty() && writes.element().isDone()) {
                inspect(writes.remove());
            }
            writes.add(watched);
        }
        return watched;
    }

    /** Netty 4.2 completes a promise of another executor only by way of that executor, unless it is progressive. */
    private static ChannelPromise onEventLoop(Channel channel, ChannelPromise promise) {
        if (promise instanceof ChannelProgressivePromise || !promise.setUncancellable()) {
            return promise;
        }
        return channel.newPromise().addListener(new PromiseNotifier<>(false, promise));
    }

    /** Runs the task once every watched write has left or failed. */
    void afterWrites(Runnable task) {
        ChannelFuture pending = null;
        try (Hold held = lock.acquire()) {
            for (ChannelFuture write : writes) {
                pending = write.isDone() ? pending : write;
            }
        }
        if (pending == null) {
            task.run();
        } else {
            pending.addListener(done -> afterWrites(task));
        }
    }

    /** Reports the writes that have failed so far. */
    void inspectWrites() {
        try (Hold held = lock.acquire()) {
            writes.forEach(this::inspect);
        }
    }

    private void inspect(ChannelFuture write) {
        if (write.cause() instanceof IOException failure) {
            caught(write.channel(), failure);
        }
    }

    /** Takes an exception of the pipeline or of a write. */
    void caught(Channel channel, Throwable error) {
        if (error instanceof ClosedChannelException || error instanceof ChannelOutputShutdownException) {
            // These follow an orderly close too. After a failed write they have that failure as their cause.
            if (error.getCause() instanceof IOException) {
                exchanges.report(Fact.SOCKET_FAILED);
            }
        } else if (!(error instanceof EncoderException || error instanceof SslClosedEngineException)) {
            boolean fatal = error instanceof IOException && !channel.isOpen();
            exchanges.report(fatal ? Fact.SOCKET_FAILED : Fact.ERROR_BENEATH);
        }
    }
}
