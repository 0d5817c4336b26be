package dev.tautwire.handler;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.caller.ForwardedFields;
import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.handler.compress.ResponseCompressor;
import dev.tautwire.handler.internal.tls.TlsFiles;
import dev.tautwire.handler.life.Timeouts;
import dev.tautwire.handler.observe.AccessLog;
import dev.tautwire.handler.observe.HealthCheck;
import dev.tautwire.handler.observe.ServerHeaderHandler;
import dev.tautwire.handler.observe.ServerListener;
import dev.tautwire.handler.upgrade.Upgrader;
import dev.tautwire.netty.Transport;
import dev.tautwire.netty.internal.OptionalJar;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The options of an {@link Http1Server}. A bad value is an {@link IllegalArgumentException} that names the option. */
public final class Http1ServerBuilder {
    private static final long DEFAULT_MAX_REQUEST_SIZE = 10L << 20;
    private static final int MAX_WORKERS = 1024;

    /** A marker value. If the half-close timeout still has it, {@link #codec} has not set that timeout. */
    private static final Duration FOLLOWS_REQUEST_TIMEOUT =
            Timeouts.DEFAULTS.request().plusNanos(1);

    private Http1Config.Builder config = Http1Config.builder()
            .dateField(true)
            .maxBodySize(DEFAULT_MAX_REQUEST_SIZE)
            .halfCloseTimeout(FOLLOWS_REQUEST_TIMEOUT);

    final List<ServerListener> listeners = new ArrayList<>();
    final List<Upgrader> upgraders = new ArrayList<>();
    final List<ServerFeature> features = new ArrayList<>();

    Transport transport = Transport.best();
    int workers = Runtime.getRuntime().availableProcessors();
    String host = "127.0.0.1";
    int port = 8080;
    Timeouts timeouts = Timeouts.DEFAULTS;
    int maxConnections = Integer.MAX_VALUE;
    Duration shutdownDelay = Duration.ZERO;
    Duration shutdownTimeout = Duration.ofSeconds(15);
    TrustedProxies trustedProxies = TrustedProxies.none();
    ForwardedFields forwardedFields = ForwardedFields.X_FORWARDED;
    boolean closeAtEndOfInput;
    boolean proxyProtocol;
    boolean compression = true;
    int compressionMinSize = ResponseCompressor.DEFAULT_MIN_SIZE;

    @Nullable
    Path unixSocket;

    @Nullable
    SslContext tls;

    @Nullable
    String healthCheckPath = "/health";

    @Nullable
    Integer healthPort;

    @Nullable
    ServerHeaderHandler serverHeader;

    @Nullable
    Supplier<AccessLog> accessLog;

    @Nullable
    Consumer<ChannelPipeline> application;

    Http1ServerBuilder() {}

    /** Required: adds your handlers to the end of each connection's pipeline. */
    public Http1ServerBuilder application(Consumer<ChannelPipeline> handlers) {
        application = requireNonNull(handlers, "application");
        return this;
    }

    /** The address to listen on. The default is 127.0.0.1. */
    public Http1ServerBuilder host(String value) {
        host = requireNonNull(value, "host");
        return this;
    }

    /** The port to listen on; 0 picks a free one. The default is 8080. */
    public Http1ServerBuilder port(int value) {
        port = inRange("port", value, 0, 65535);
        return this;
    }

    /** Listens on this Unix domain socket instead. A stale socket file is replaced; any other file is an error. */
    public Http1ServerBuilder unixSocket(Path path) {
        unixSocket = requireNonNull(path, "unixSocket");
        return this;
    }

    /** Serves TLS, with a context from {@code SslContextBuilder.forServer}. */
    public Http1ServerBuilder tls(SslContext context) {
        tls = requireServerContext(context);
        return this;
    }

    /**
     * Serves TLS from PEM files. The chain begins with the server's certificate. The key is RSA, EC or Ed25519, in PKCS
     * #8, PKCS #1 or SEC 1, and not encrypted. If one file holds both, pass it twice. To renew a certificate, see {@link
     * Http1Server#reloadTls(Path, Path)}.
     *
     * @throws IOException if a file cannot be read, or the key does not belong to the certificate
     */
    public Http1ServerBuilder tls(Path certificateChain, Path key) throws IOException {
        return tls(TlsFiles.serverContext(certificateChain, key));
    }

    /** The Netty transport, such as epoll or NIO. The default is {@link Transport#best()}. */
    public Http1ServerBuilder transport(Transport value) {
        transport = requireNonNull(value, "transport");
        return this;
    }

    /** How many event loops to run. The default is one for each processor. */
    public Http1ServerBuilder workers(int value) {
        workers = inRange("workers", value, 1, MAX_WORKERS);
        return this;
    }

    /**
     * Starts the codec's configuration anew from another, such as {@link Http1Config#reportOnly()}, so call it before any
     * adjustment. The server keeps its Date field and {@code manageConnection}, on which it relies. It also keeps
     * {@link #maxRequestSize} and its half-close timeout, unless the configuration has its own.
     */
    public Http1ServerBuilder codec(Http1Config base) {
        Http1Config before = config.build();
        boolean hasOwnTimeout = !base.halfCloseTimeout().isZero()
                && !base.halfCloseTimeout().equals(Http1Config.defaults().halfCloseTimeout());
        config = base.toBuilder()
                .dateField(before.dateField())
                .maxBodySize(base.maxBodySize() == Long.MAX_VALUE ? before.maxBodySize() : base.maxBodySize())
                .manageConnection(before.manageConnection())
                .halfCloseTimeout(hasOwnTimeout ? base.halfCloseTimeout() : before.halfCloseTimeout());
        return this;
    }

    /** Adjusts the codec's configuration, in which the Date field and {@link #maxRequestSize} are already set. */
    public Http1ServerBuilder codec(Consumer<Http1Config.Builder> adjustment) {
        adjustment.accept(config);
        return this;
    }

    /** How long a request's head may take to arrive, before a 408. The default is 10 seconds. It also bounds a TLS handshake. */
    public Http1ServerBuilder headerTimeout(Duration value) {
        timeouts = new Timeouts(value, timeouts.request(), timeouts.idle());
        return this;
    }

    /**
     * How long a request body, or a client that is reading a response, may stall. The default is 30 seconds.
     * It is also the codec's {@link Http1Config.Builder#halfCloseTimeout
     * halfCloseTimeout}, unless {@link #codec} sets that.
     */
    public Http1ServerBuilder requestTimeout(Duration value) {
        timeouts = new Timeouts(timeouts.header(), value, timeouts.idle());
        return this;
    }

    /** How long a connection may wait for a request before it is closed. The default is 75 seconds. */
    public Http1ServerBuilder idleTimeout(Duration value) {
        timeouts = new Timeouts(timeouts.header(), timeouts.request(), value);
        return this;
    }

    /**
     * Whether the end of a client's input, by FIN or close_notify, means that it has left. The connection then closes at
     * once, and whatever is owed is dropped. The default is false, so that a client that half-closes is still answered.
     */
    public Http1ServerBuilder closeAtEndOfInput(boolean value) {
        closeAtEndOfInput = value;
        return this;
    }

    /** The largest request body, in bytes. A larger one gets 413. The default is 10 MiB; {@link Long#MAX_VALUE} is no limit. */
    public Http1ServerBuilder maxRequestSize(long bytes) {
        if (bytes < 0) {
            throw new IllegalArgumentException("maxRequestSize must not be negative: " + bytes);
        }
        config.maxBodySize(bytes);
        return this;
    }

    /** The most connections to serve at once. Further ones get 503. The default is no limit. */
    public Http1ServerBuilder maxConnections(int value) {
        maxConnections = inRange("maxConnections", value, 1, Integer.MAX_VALUE);
        return this;
    }

    /** How long to go on serving after the health check has begun to fail. The default is zero. */
    public Http1ServerBuilder shutdownDelay(Duration value) {
        shutdownDelay = notNegative("shutdownDelay", value);
        return this;
    }

    /** How long requests under way get to finish, after the delay. The default is 15 seconds. */
    public Http1ServerBuilder shutdownTimeout(Duration value) {
        shutdownTimeout = notNegative("shutdownTimeout", value);
        return this;
    }

    /** The peers whose forwarded fields, request ids and PROXY headers are believed. The default is none. */
    public Http1ServerBuilder trustedProxies(TrustedProxies value) {
        trustedProxies = requireNonNull(value, "trustedProxies");
        return this;
    }

    /** Which fields the trusted proxies write. The default is X-Forwarded-For, -Proto and -Host. */
    public Http1ServerBuilder forwardedFields(ForwardedFields value) {
        forwardedFields = requireNonNull(value, "forwardedFields");
        return this;
    }

    /** Whether trusted proxies begin with a PROXY header. It needs the optional {@code netty-codec-haproxy}. */
    public Http1ServerBuilder proxyProtocol(boolean value) {
        proxyProtocol = value;
        return this;
    }

    /** The path of the {@link HealthCheck}, or null for none. The default is {@code /health}. */
    public Http1ServerBuilder healthCheckPath(@Nullable String path) {
        if (path != null) {
            // Made only so that a bad path is refused here.
            var unused = new HealthCheck(path, () -> 0);
        }
        healthCheckPath = path;
        return this;
    }

    /**
     * Also answers the health check on this port of {@link #host}, in plain HTTP: without TLS, PROXY header or connection
     * limit. It is meant for probes such as those of Kubernetes. 0 picks a free port. The default is none.
     */
    public Http1ServerBuilder healthPort(int value) {
        healthPort = inRange("healthPort", value, 0, 65535);
        return this;
    }

    /** Writes an {@link AccessLog} to this stream. The server does not close the stream. The default is none. */
    public Http1ServerBuilder accessLog(AccessLog.Format format, OutputStream out) {
        requireNonNull(format, "format");
        requireNonNull(out, "out");
        accessLog = () -> AccessLog.start(format, out);
        return this;
    }

    /** Adds a Server field to responses. The default is none. */
    public Http1ServerBuilder serverHeader(String value) {
        serverHeader = new ServerHeaderHandler(value);
        return this;
    }

    /** Whether to compress responses, which is the default. */
    public Http1ServerBuilder compression(boolean value) {
        compression = value;
        return this;
    }

    /** Smaller bodies are not compressed. The default is 500 bytes. */
    public Http1ServerBuilder compressionMinSize(int bytes) {
        compressionMinSize = inRange("compressionMinSize", bytes, 0, Integer.MAX_VALUE);
        return this;
    }

    /** Adds a listener. */
    public Http1ServerBuilder listener(ServerListener listener) {
        listeners.add(requireNonNull(listener, "listener"));
        return this;
    }

    /** Adds an upgrader, beside those that {@link java.util.ServiceLoader} finds. */
    public Http1ServerBuilder upgrader(Upgrader upgrader) {
        upgraders.add(requireNonNull(upgrader, "upgrader"));
        return this;
    }

    /** Adds a feature, beside those that {@link java.util.ServiceLoader} finds. */
    public Http1ServerBuilder feature(ServerFeature feature) {
        features.add(requireNonNull(feature, "feature"));
        return this;
    }

    /**
     * Starts the features, then listens.
     *
     * @throws IOException with a message of one line, if the address cannot be listened on
     * @throws IllegalStateException if there is no application, a feature lacks its jar, or the PROXY protocol or the
     *     health port cannot work as configured
     */
    public Http1Server start() throws IOException {
        if (application == null) {
            throw new IllegalStateException("a server needs an application");
        }
        if (healthPort != null && healthCheckPath == null) {
            throw new IllegalStateException("a health port needs a health check path");
        }
        if (proxyProtocol) {
            checkProxyProtocol();
        }
        if (compression) {
            OptionalJar.COMPRESSION.requireFor("compression");
        }
        return Http1Server.start(this);
    }

    Http1Config codecConfig() {
        Http1Config chosen = config.build();
        return chosen.halfCloseTimeout().equals(FOLLOWS_REQUEST_TIMEOUT)
                ? chosen.toBuilder().halfCloseTimeout(timeouts.request()).build()
                : chosen;
    }

    private void checkProxyProtocol() {
        if (unixSocket == null ? !trustedProxies.containsAddresses() : !trustedProxies.containsUnixSockets()) {
            throw new IllegalStateException("the PROXY protocol needs trusted proxies that include "
                    + (unixSocket == null ? "an address" : "\"unix\""));
        }
        OptionalJar.HAPROXY.requireFor("the PROXY protocol");
    }

    static SslContext requireServerContext(SslContext context) {
        if (!context.isServer()) {
            throw new IllegalArgumentException("tls needs a server's context");
        }
        return context;
    }

    private static int inRange(String name, int value, int min, int max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(name + " must be from " + min + " to " + max + ": " + value);
        }
        return value;
    }

    private static Duration notNegative(String name, Duration value) {
        if (value.isNegative()) {
            throw new IllegalArgumentException(name + " must not be negative: " + value);
        }
        return value;
    }
}
