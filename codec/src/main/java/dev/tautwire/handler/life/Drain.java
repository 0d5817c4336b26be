package dev.tautwire.handler.life;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.tautwire.handler.internal.SocketDeadline;
import dev.tautwire.netty.ConnectionPhase;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.channel.OutputWatch;
import dev.tautwire.netty.internal.channel.SocketClose;
import io.netty.channel.Channel;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The open connections of a server, and their orderly end. It has no part in a pipeline, and is thread-safe.
 *
 * <pre>{@code
 * drain.add(channel, codec);   // for each connection
 *
 * drain.begin();               // and fail the health check; give the balancer time to notice
 * listener.close().sync();
 * drain.finish(Duration.ofSeconds(15)).join();
 * }</pre>
 */
public final class Drain {
    /**
     * How long a connection must stay idle to be closed. A request that is already on its way is answered with {@code
     * Connection: close}, where a close would fail it.
     */
    private static final long GRACE_MILLIS = 250;

    /** A peer that has its last response and does not close is waited for this many times as long. */
    private static final int LINGER_GRACES = 4;

    private final Set<Member> members = ConcurrentHashMap.newKeySet();
    private final CompletableFuture<@Nullable Void> emptied = new CompletableFuture<>();
    private volatile boolean draining;
    private volatile @Nullable Duration timeout;

    /** Holds a registered channel until it closes. */
    public void add(Channel channel, Http1ServerCodec codec) {
        Member member = new Member(channel, requireNonNull(codec, "codec"));
        members.add(member);
        channel.closeFuture().addListener(closed -> {
            members.remove(member);
            completeIfEmpty();
        });
        if (draining) {
            member.notifyOfChange();
        }
    }

    /** How many connections are open. */
    public int size() {
        return members.size();
    }

    /** From now on, responses say {@code Connection: close}. Idle connections stay open. */
    public void begin() {
        draining = true;
        members.forEach(Member::notifyOfChange);
    }

    /**
     * Fires a {@link DrainEvent}, closes connections as they fall idle, and asks those of other protocols to close:
     * a WebSocket then sends close status 1001, and HTTP/2 sends GOAWAY. Stop accepting connections first.
     *
     * @param timeout after which the rest are reset
     * @return a future that completes when none is left
     */
    public CompletableFuture<@Nullable Void> finish(Duration timeout) {
        if (timeout.isNegative()) {
            throw new IllegalArgumentException("timeout must not be negative: " + timeout);
        }
        this.timeout = timeout;
        begin();
        completeIfEmpty();
        return emptied.copy();
    }

    private void completeIfEmpty() {
        if (timeout != null && members.isEmpty()) {
            emptied.complete(null);
        }
    }

    private final class Member {
        private final Channel channel;
        private final Http1ServerCodec codec;
        private boolean finishing;
        private int quietChecks;

        Member(Channel channel, Http1ServerCodec codec) {
            this.channel = channel;
            this.codec = codec;
        }

        void notifyOfChange() {
            channel.eventLoop().execute(() -> {
                codec.disableKeepAlive();
                Duration limit = timeout;
                if (limit != null && !finishing) {
                    finishing = true;
                    finish(limit);
                }
            });
        }

        private void finish(Duration limit) {
            SocketDeadline.after(channel, NANOSECONDS.convert(limit), NANOSECONDS, SocketClose::reset);
            channel.pipeline().fireUserEventTriggered(DrainEvent.INSTANCE);
            check();
        }

        private void check() {
            Threads.afterCodec(channel, codec, channel.eventLoop(), this::closeIfDone);
        }

        private void closeIfDone() {
            ConnectionPhase phase = codec.phase();
            boolean done = phase == ConnectionPhase.IDLE || phase == ConnectionPhase.CLOSING;
            quietChecks = done && !OutputWatch.isPending(channel) ? quietChecks + 1 : 0;
            if (phase == ConnectionPhase.SWITCHED || (phase == ConnectionPhase.IDLE && quietChecks > 1)) {
                channel.close();
            } else if (quietChecks > LINGER_GRACES) {
                SocketClose.now(channel);
            } else if (channel.isOpen()) {
                channel.eventLoop().schedule(this::check, GRACE_MILLIS, MILLISECONDS);
            }
        }
    }
}
