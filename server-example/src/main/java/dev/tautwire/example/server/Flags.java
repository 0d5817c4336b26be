package dev.tautwire.example.server;

import dev.tautwire.handler.Http1ServerBuilder;
import dev.tautwire.handler.caller.ForwardedFields;
import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.handler.life.TimeoutHandler;
import dev.tautwire.handler.observe.AccessLog;
import dev.tautwire.netty.Http1ServerCodec;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The command line. Each flag sets one option of the builder, which validates the value. */
final class Flags {
    enum Codec {
        TAUTWIRE,
        NETTY
    }

    enum LogFormat {
        TEXT,
        JSON,
        NONE
    }

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(names = "--host", description = "Address to listen on.")
    String host = "127.0.0.1";

    @Option(names = "--port", description = "Port to listen on; 0 picks a free one.")
    int port = 8080;

    @Option(names = "--uds", paramLabel = "PATH", description = "Unix domain socket to listen on instead.")
    @Nullable
    Path uds;

    @Option(names = "--tls-cert", paramLabel = "FILE", description = "Certificate chain, as PEM.")
    @Nullable
    Path tlsCert;

    @Option(
            names = "--tls-key",
            paramLabel = "FILE",
            description = "Its key, as PEM. Both are reloaded when they change.")
    @Nullable
    Path tlsKey;

    @Option(names = "--workers", paramLabel = "N", description = "Event loop threads.")
    int workers = Runtime.getRuntime().availableProcessors();

    @Option(
            names = "--codec",
            paramLabel = "tautwire|netty",
            defaultValue = "tautwire",
            description = "Netty's own codec leaves out the timeouts, the size limit, Date, refusals in the log,"
                    + " the 503 past the connection limit, and finishing requests at shutdown.")
    Codec codec = Codec.TAUTWIRE;

    @Option(names = "--header-timeout", paramLabel = "TIME", description = "From a head's first byte; 0 for none.")
    String headerTimeout = "10";

    @Option(names = "--request-timeout", paramLabel = "TIME", description = "For a stalled body or reader; 0 for none.")
    String requestTimeout = "30";

    @Option(names = "--idle-timeout", paramLabel = "TIME", description = "Between requests; 0 for none.")
    String idleTimeout = "75";

    @Option(names = "--close-at-end-of-input", description = "A client that stops sending has left; do not answer it.")
    boolean closeAtEndOfInput;

    @Option(
            names = "--shutdown-delay",
            paramLabel = "TIME",
            description = "To serve on after failing the health check.")
    String shutdownDelay = "0";

    @Option(names = "--shutdown-timeout", paramLabel = "TIME", description = "For requests to finish after that.")
    String shutdownTimeout = "15";

    @Option(names = "--max-request-size", paramLabel = "SIZE", description = "A larger body gets 413.")
    @Nullable
    String maxRequestSize;

    @Option(names = "--max-connections", paramLabel = "N", description = "Further connections get 503.")
    @Nullable
    Integer maxConnections;

    @Option(names = "--trusted-proxies", paramLabel = "CIDR,...", description = "Peers to believe; unix for --uds.")
    @Nullable
    String trustedProxies;

    @Option(names = "--forwarded", description = "They write RFC 7239 Forwarded, not X-Forwarded-For.")
    boolean forwarded;

    @Option(names = "--proxy-protocol", description = "They begin with a PROXY header, v1 or v2.")
    boolean proxyProtocol;

    @Option(names = "--health-check-path", paramLabel = "PATH", description = "Answered ahead of the routes.")
    String healthCheckPath = "/health";

    @Option(
            names = "--health-port",
            paramLabel = "PORT",
            description = "Also answer it there, without TLS or PROXY header.")
    @Nullable
    Integer healthPort;

    @Option(
            names = "--log-format",
            paramLabel = "text|json|none",
            defaultValue = "text",
            description = "Access log, on standard output.")
    LogFormat logFormat = LogFormat.TEXT;

    @Option(names = "--server-header", paramLabel = "NAME", description = "Value of a Server field in responses.")
    @Nullable
    String serverHeader;

    @Option(names = "--compression-min-size", paramLabel = "SIZE", description = "Smaller bodies are sent as they are.")
    String compressionMinSize = "500";

    @Option(names = "--no-compression", description = "Never compress.")
    boolean noCompression;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    Http1ServerBuilder applyTo(Http1ServerBuilder server) throws IOException {
        applyListening(server);
        applyLife(server);
        applyHandling(server);
        return server;
    }

    String codecName() {
        return codec.name().toLowerCase(Locale.ROOT);
    }

    private void applyListening(Http1ServerBuilder server) throws IOException {
        set("--host", host, server::host);
        set("--port", port, server::port);
        set("--uds", uds, server::unixSocket);
        set("--workers", workers, server::workers);
        if (tlsCert != null && tlsKey != null) {
            server.tls(tlsCert, tlsKey);
        } else if (tlsCert != null || tlsKey != null) {
            throw new ParameterException(spec.commandLine(), "--tls-cert and --tls-key go together");
        }
        if (codec == Codec.NETTY) {
            server.feature(setup -> setup.addHandlers(Flags::useStockCodec));
        }
    }

    private void applyLife(Http1ServerBuilder server) {
        set("--header-timeout", headerTimeout, text -> server.headerTimeout(Units.time(text)));
        set("--request-timeout", requestTimeout, text -> server.requestTimeout(Units.time(text)));
        set("--idle-timeout", idleTimeout, text -> server.idleTimeout(Units.time(text)));
        set("--shutdown-delay", shutdownDelay, text -> server.shutdownDelay(Units.time(text)));
        set("--shutdown-timeout", shutdownTimeout, text -> server.shutdownTimeout(Units.time(text)));
        server.maxRequestSize(Long.MAX_VALUE);
        set("--max-request-size", maxRequestSize, text -> server.maxRequestSize(Units.size(text, Long.MAX_VALUE)));
        set("--max-connections", maxConnections, server::maxConnections);
        server.closeAtEndOfInput(closeAtEndOfInput);
    }

    private void applyHandling(Http1ServerBuilder server) {
        set("--trusted-proxies", trustedProxies, list -> server.trustedProxies(TrustedProxies.parse(list)));
        if (trustedProxies == null && (proxyProtocol || forwarded)) {
            String flag = proxyProtocol ? "--proxy-protocol" : "--forwarded";
            throw new ParameterException(spec.commandLine(), flag + " needs --trusted-proxies");
        }
        server.forwardedFields(forwarded ? ForwardedFields.FORWARDED : ForwardedFields.X_FORWARDED);
        server.proxyProtocol(proxyProtocol).compression(!noCompression);
        set(
                "--compression-min-size",
                compressionMinSize,
                text -> server.compressionMinSize((int) Units.size(text, Integer.MAX_VALUE)));
        set("--health-check-path", healthCheckPath, server::healthCheckPath);
        set("--health-port", healthPort, server::healthPort);
        set("--server-header", serverHeader, server::serverHeader);
        if (logFormat != LogFormat.NONE) {
            server.accessLog(AccessLog.Format.valueOf(logFormat.name()), System.out);
        }
    }

    private <T> void set(String flag, @Nullable T value, Consumer<T> option) {
        try {
            if (value != null) {
                option.accept(value);
            }
        } catch (IllegalArgumentException refused) {
            throw new ParameterException(spec.commandLine(), "Invalid value for " + flag + ": " + refused.getMessage());
        }
    }

    /** The stock codec never closes a connection, neither when asked to nor when it is half-closed. */
    private static void useStockCodec(ChannelPipeline pipeline) {
        pipeline.replace(Http1ServerCodec.class, null, new HttpServerCodec());
        pipeline.replace(TimeoutHandler.class, null, new HttpServerKeepAliveHandler());
        pipeline.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
    }
}
