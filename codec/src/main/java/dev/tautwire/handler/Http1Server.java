package dev.tautwire.handler;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.tautwire.handler.internal.LivePipelines;
import dev.tautwire.handler.internal.tls.TlsFiles;
import dev.tautwire.handler.life.Drain;
import dev.tautwire.handler.observe.HealthCheck;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.ssl.SslContext;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A running server with all that it needs behind a load balancer: timeouts, limits, forwarded addresses, request ids, a
 * health check, compression and an orderly shutdown. It owns its event loops. Thread-safe.
 *
 * <pre>{@code
 * Http1Server server = Http1Server.builder()
 *         .port(8080)
 *         .application(pipeline -> pipeline.addLast(router.newHandler()))
 *         .start();
 * server.closeOnShutdown();
 * }</pre>
 */
public final class Http1Server implements AutoCloseable {
    /** The longest wait for a shutdown step that is normally instant. The application may have blocked an event loop. */
    private static final int PATIENCE_SECONDS = 2;

    private final Drain drain = new Drain();
    private final LivePipelines pipelines = new LivePipelines();
    private final AtomicBoolean stopping = new AtomicBoolean();
    private final CompletableFuture<@Nullable Void> stopped = new CompletableFuture<>();
    private final Thread shutdownHook = new Thread(this::close, "tautwire-shutdown-hook");

    private final Duration shutdownDelay;
    private final Duration shutdownTimeout;
    private final EventLoopGroup group;
    private final RunningFeatures features;
    private final @Nullable HealthCheck health;
    private final ConnectionInitializer initializer;
    private final ListeningSocket socket;
    private final @Nullable ListeningSocket healthSocket;
    /** The health port and its connections. They close last, so that probes get 503 for as long as others drain. */
    private final ChannelGroup healthChannels;

    private Http1Server(Http1ServerBuilder options, EventLoopGroup group, RunningFeatures features) throws IOException {
        this.group = group;
        this.features = features;
        shutdownDelay = options.shutdownDelay;
        shutdownTimeout = options.shutdownTimeout;
        health = options.healthCheckPath == null ? null : new HealthCheck(options.healthCheckPath, drain::size);
        initializer = new ConnectionInitializer(options, features, drain, pipelines, health);
        socket = ListeningSocket.bind(options, group, initializer);
        healthChannels = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE, true);
        healthSocket = health == null || options.healthPort == null
                ? null
                : ListeningSocket.bindTcp(
                        options,
                        options.healthPort,
                        "http",
                        group,
                        new HealthPortInitializer(health, options.timeouts, healthChannels));
        if (healthSocket != null) {
            healthChannels.add(healthSocket.channel());
        }
    }

    /** A builder with the defaults. */
    public static Http1ServerBuilder builder() {
        return new Http1ServerBuilder();
    }

    static Http1Server start(Http1ServerBuilder options) throws IOException {
        EventLoopGroup group = options.transport.newEventLoopGroup(options.workers);
        RunningFeatures features = new RunningFeatures();
        try {
            features.start(options);
            return new Http1Server(options, group, features);
        } catch (IOException | RuntimeException | Error failure) {
            release(group, features);
            throw failure;
        }
    }

    /** Where the server listens: {@code http://host:port/}, {@code https://host:port/} or {@code unix:/path}. */
    public URI url() {
        return socket.url();
    }

    /** Where the {@linkplain Http1ServerBuilder#healthPort health port} listens, if any: {@code http://host:port/}. */
    public Optional<URI> healthUrl() {
        return Optional.ofNullable(healthSocket).map(ListeningSocket::url);
    }

    /**
     * Reads a certificate chain and key, as {@link Http1ServerBuilder#tls(Path, Path)} does, and uses them for new
     * connections. Open connections are not affected. This blocks on the files, so do not call it on an event loop.
     *
     * @throws IOException if the files cannot be used; the server then keeps its current certificate
     * @throws IllegalStateException if the server was started without TLS
     */
    public void reloadTls(Path certificateChain, Path key) throws IOException {
        reloadTls(TlsFiles.serverContext(certificateChain, key));
    }

    /**
     * Uses this context for new connections. Open connections are not affected.
     *
     * @throws IllegalStateException if the server was started without TLS
     */
    public void reloadTls(SslContext context) {
        initializer.replaceTls(Http1ServerBuilder.requireServerContext(context));
    }

    /** The address of the listening socket. */
    public SocketAddress localAddress() {
        return socket.channel().localAddress();
    }

    /** How many connections are open. */
    public int activeConnections() {
        return drain.size();
    }

    /** The sharable handler that sets up this server's pipeline. Add it to a channel that was accepted elsewhere. */
    public ChannelHandler initializer() {
        return initializer;
    }

    /** Adds a JVM shutdown hook that closes this server, as on SIGTERM or SIGINT. Call it at most once. */
    public void closeOnShutdown() {
        Runtime.getRuntime().addShutdownHook(shutdownHook);
    }

    /**
     * Starts the shutdown, if it has not started, and returns {@link #whenClosed()}. The health check fails; after the
     * shutdown delay the server stops accepting; requests under way get the shutdown timeout to finish.
     */
    public CompletableFuture<@Nullable Void> shutdown() {
        if (stopping.compareAndSet(false, true)) {
            drain.begin();
            if (health != null) {
                health.startDraining();
            }
            new Thread(this::stop, "tautwire-shutdown").start();
        }
        return whenClosed();
    }

    /** A future that completes when connections, event loops and features have all stopped. */
    public CompletableFuture<@Nullable Void> whenClosed() {
        return stopped.copy();
    }

    /**
     * Calls {@link #shutdown()} and waits for its end. A handler should call {@code shutdown()} instead, since the
     * server also waits for handlers on executor groups.
     *
     * @throws IllegalStateException on one of the server's event loops, which would wait for itself
     */
    @Override
    public void close() {
        for (EventExecutor loop : group) {
            if (loop.inEventLoop()) {
                throw new IllegalStateException("close() would block an event loop; call shutdown()");
            }
        }
        shutdown().join();
    }

    private void stop() {
        try {
            await(new CompletableFuture<>(), shutdownDelay);
            stopAccepting();
            await(drain.finish(shutdownTimeout), shutdownTimeout);
            // This also covers the resets at the timeout, since a pipeline ends after its socket.
            await(pipelines.finish(), Duration.ofSeconds(PATIENCE_SECONDS));
            // An event loop that stops while it runs tasks can leave its channels open.
            healthChannels.close().awaitUninterruptibly(PATIENCE_SECONDS, SECONDS);
            release(group, features);
            socket.removeStaleFile();
            removeShutdownHook();
        } finally {
            stopped.complete(null);
        }
    }

    private void stopAccepting() {
        socket.channel().close().awaitUninterruptibly(PATIENCE_SECONDS, SECONDS);
        // A connection that was just accepted joins the drain in a task on its own loop.
        for (EventExecutor loop : group) {
            loop.submit(() -> {}).awaitUninterruptibly(PATIENCE_SECONDS, SECONDS);
        }
    }

    private static void await(CompletableFuture<@Nullable Void> future, Duration atMost) {
        future.completeOnTimeout(null, NANOSECONDS.convert(atMost), NANOSECONDS).join();
    }

    private static void release(EventLoopGroup group, RunningFeatures features) {
        group.shutdownGracefully(0, PATIENCE_SECONDS, SECONDS).awaitUninterruptibly(PATIENCE_SECONDS, SECONDS);
        features.stop();
    }

    private void removeShutdownHook() {
        try {
            Runtime.getRuntime().removeShutdownHook(shutdownHook);
        } catch (IllegalStateException jvmIsExiting) {
            // The hook is running, and waits for this thread.
        }
    }
}
