package dev.tautwire.netty.internal.server;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.tautwire.connection.internal.Policy;
import dev.tautwire.connection.internal.ServerLife.Deadline;
import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.netty.internal.channel.OnExecutor;
import dev.tautwire.netty.internal.channel.QuietTimer;
import dev.tautwire.netty.internal.channel.SocketClose;
import dev.tautwire.netty.internal.channel.TlsLayers;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.Future;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The steps that end a server's channel, and their timers. It decides nothing: the connection calls each step, and is
 * told the outcome as a fact, on its own executor.
 */
final class ChannelCloser {
    private final Policy policy;
    private final Channel channel;
    private final EventExecutor executor;
    private final Consumer<Fact> outcomes;
    private final QuietTimer quiet;
    private final List<ChannelPromise> closePromises = new ArrayList<>(1);

    private Deadline running = Deadline.NONE;
    private @Nullable Future<?> lingerTimer;
    /** The channel's own SO_LINGER, while that is set to zero. */
    private @Nullable Integer usualLinger;

    ChannelCloser(Policy policy, Channel channel, EventExecutor executor, Consumer<Fact> outcomes) {
        this.policy = policy;
        this.channel = channel;
        this.executor = executor;
        this.outcomes = outcomes;
        quiet = new QuietTimer(channel, executor, () -> outcomes.accept(Fact.LIMIT_REACHED));
    }

    /** Completes an application's promise when the channel closes, for whatever reason. */
    void completeOnClose(ChannelPromise promise) {
        if (!promise.isVoid()) {
            closePromises.add(promise);
            channel.closeFuture().addListener(closed -> promise.trySuccess());
        }
    }

    /** Runs this timer and no other. One that is running already goes on. */
    void runTimer(Deadline deadline) {
        if (deadline == running) {
            return;
        }
        running = deadline;
        quiet.stop();
        if (lingerTimer != null) {
            lingerTimer.cancel(false);
        }
        switch (deadline) {
            case NONE -> {}
            case HALF_CLOSE, HIDDEN_END -> wrote();
            case STALLED_CLOSE -> quiet.start(policy.config.lingerTimeout());
            case LINGER ->
                lingerTimer = executor.schedule(
                        () -> outcomes.accept(Fact.LIMIT_REACHED),
                        NANOSECONDS.convert(policy.config.lingerTimeout()),
                        NANOSECONDS);
        }
    }

    /** A half-closed connection stays open for as long as it writes. */
    void wrote() {
        if (running == Deadline.HIDDEN_END) {
            quiet.start(policy.hiddenEndTimeout);
        } else if (running == Deadline.HALF_CLOSE
                && !policy.config.halfCloseTimeout().isZero()) {
            quiet.start(policy.config.halfCloseTimeout());
        }
    }

    /** While this is on, any close is a reset: also one by a handler ahead of us, or by the end of the process. */
    void setResetOnClose(boolean on) {
        if (on && usualLinger == null) {
            usualLinger = SocketClose.linger(channel);
            SocketClose.setLinger(channel, 0);
        } else if (!on && usualLinger != null) {
            SocketClose.setLinger(channel, usualLinger);
            usualLinger = null;
        }
    }

    void awaitFlush(ChannelFuture lastWrite) {
        lastWrite.addListener(written -> report(written.isSuccess() ? Fact.OUTPUT_FLUSHED : Fact.TRANSPORT_FAILED));
    }

    boolean canLinger() {
        return channel instanceof DuplexChannel socket
                && socket.isActive()
                && !policy.config.lingerTimeout().isZero();
    }

    /** Ends each TLS session from the inside out, then the socket's output. */
    void shutOutput(ChannelHandlerContext ctx) {
        shutOutput(TlsLayers.beneath(ctx).iterator());
    }

    private void shutOutput(Iterator<SslHandler> layers) {
        if (layers.hasNext()) {
            layers.next().closeOutbound().addListener(notified -> shutOutput(layers));
            return;
        }
        ((DuplexChannel) channel).shutdownOutput().addListener(shut -> {
            if (!shut.isSuccess()) {
                report(Fact.TRANSPORT_FAILED);
            }
        });
    }

    void close(ChannelHandlerContext ctx) {
        List<ChannelPromise> promises = List.copyOf(closePromises);
        ChannelFuture closed = ctx.close();
        closed.addListener(done -> {
            if (!closed.isSuccess()) {
                promises.forEach(promise -> promise.tryFailure(closed.cause()));
            }
        });
    }

    private void report(Fact fact) {
        OnExecutor.run(executor, () -> outcomes.accept(fact));
    }
}
