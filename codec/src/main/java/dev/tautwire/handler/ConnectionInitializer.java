package dev.tautwire.handler;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.caller.ForwardedHandler;
import dev.tautwire.handler.caller.ProxyProtocolHandler;
import dev.tautwire.handler.caller.RequestIdHandler;
import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.handler.compress.ResponseCompressor;
import dev.tautwire.handler.internal.LivePipelines;
import dev.tautwire.handler.life.ConnectionLimit;
import dev.tautwire.handler.life.Drain;
import dev.tautwire.handler.life.TimeoutHandler;
import dev.tautwire.handler.life.Timeouts;
import dev.tautwire.handler.observe.HealthCheck;
import dev.tautwire.handler.observe.ServerListeners;
import dev.tautwire.handler.spi.Extensions;
import dev.tautwire.handler.upgrade.UpgradeHandler;
import dev.tautwire.handler.upgrade.Upgrader;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds a server's handlers to each connection, in order. It copies the builder's options, which may change later. */
final class ConnectionInitializer extends ChannelInitializer<Channel> {
    private final List<Consumer<ChannelPipeline>> steps = new ArrayList<>();
    private volatile @Nullable SslContext tls;

    ConnectionInitializer(
            Http1ServerBuilder options,
            RunningFeatures features,
            Drain drain,
            LivePipelines pipelines,
            @Nullable HealthCheck health) {
        tls = options.tls;
        steps.add(pipeline -> pipelines.add(pipeline.channel()));
        addWrappers(options);
        add(() -> QuietDepartures.INSTANCE);
        if (options.closeAtEndOfInput) {
            add(() -> AbortAtEndOfInput.INSTANCE);
        }
        addCodec(options, drain);
        addIdentity(options);
        // Before every handler that answers or compresses, so that listeners see responses as they are sent.
        if (!features.listeners.isEmpty()) {
            add(ServerListeners.of(features.listeners)::newHandler);
        }
        // Behind the listeners, so that a refusal is logged with its request and caller.
        ConnectionLimit limit = new ConnectionLimit(options.maxConnections);
        steps.add(pipeline -> pipeline.addLast(limit.newHandler(pipeline.get(Http1ServerCodec.class))));
        if (health != null) {
            add(health::newHandler);
        }
        addResponders(options);
        steps.addAll(features.handlers);
        steps.add(requireNonNull(options.application));
    }

    @Override
    protected void initChannel(Channel channel) {
        steps.forEach(step -> step.accept(channel.pipeline()));
    }

    /** Makes new connections use this context. */
    void replaceTls(SslContext context) {
        if (tls == null) {
            throw new IllegalStateException("this server was started without TLS");
        }
        tls = context;
    }

    private void add(Supplier<ChannelHandler> handlers) {
        steps.add(pipeline -> pipeline.addLast(handlers.get()));
    }

    private void addWrappers(Http1ServerBuilder options) {
        TrustedProxies proxies = options.trustedProxies;
        if (options.proxyProtocol) {
            add(() -> new ProxyProtocolHandler(proxies));
        }
        long handshakeNanos = TimeUnit.NANOSECONDS.convert(options.timeouts.header());
        if (tls != null) {
            steps.add(pipeline -> {
                SslHandler handler =
                        requireNonNull(tls).newHandler(pipeline.channel().alloc());
                handler.setHandshakeTimeout(handshakeNanos, TimeUnit.NANOSECONDS);
                pipeline.addLast(handler);
            });
        }
    }

    private void addCodec(Http1ServerBuilder options, Drain drain) {
        Http1Config config = options.codecConfig();
        Timeouts timeouts = options.timeouts;

        steps.add(pipeline -> {
            Http1ServerCodec codec = new Http1ServerCodec(config);
            pipeline.addLast(codec, new TimeoutHandler(codec, timeouts));
            drain.add(pipeline.channel(), codec);
        });
    }

    private void addIdentity(Http1ServerBuilder options) {
        TrustedProxies proxies = options.trustedProxies;
        ChannelHandler forwarded = new ForwardedHandler(proxies, options.forwardedFields);
        add(() -> forwarded);
        add(() -> new RequestIdHandler(proxies));
        ChannelHandler serverHeader = options.serverHeader;
        if (serverHeader != null) {
            add(() -> serverHeader);
        }
    }

    private void addResponders(Http1ServerBuilder options) {
        List<Upgrader> upgraders = Extensions.load(Upgrader.class, options.upgraders);
        if (!upgraders.isEmpty()) {
            add(() -> new UpgradeHandler(upgraders));
        }
        int minSize = options.compressionMinSize;
        if (options.compression) {
            add(() -> new ResponseCompressor(minSize));
        }
    }
}
