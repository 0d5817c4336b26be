package dev.tautwire.handler;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.observe.AccessLog;
import dev.tautwire.handler.observe.ServerListener;
import dev.tautwire.handler.spi.Extensions;
import io.netty.channel.ChannelPipeline;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The features and the access log of one server, from their start to their stop, and what they contribute. */
final class RunningFeatures implements ServerFeature.Setup {
    private static final System.Logger LOG = System.getLogger(Http1Server.class.getName());

    final List<ServerListener> listeners = new ArrayList<>();
    final List<Consumer<ChannelPipeline>> handlers = new ArrayList<>();

    private final Deque<ServerFeature> started = new ArrayDeque<>();
    private @Nullable AccessLog accessLog;
    private volatile boolean starting = true;

    /** If this throws, {@link #stop} must still follow. */
    void start(Http1ServerBuilder options) throws IOException {
        if (options.accessLog != null) {
            accessLog = options.accessLog.get();
            listeners.add(accessLog);
        }
        listeners.addAll(options.listeners);
        for (ServerFeature feature : Extensions.load(ServerFeature.class, options.features)) {
            feature.start(this);
            started.push(feature);
        }
        starting = false;
    }

    void stop() {
        while (!started.isEmpty()) {
            ServerFeature feature = started.pop();
            try {
                feature.stop();
            } catch (RuntimeException failure) {
                LOG.log(System.Logger.Level.WARNING, feature.getClass().getName() + " failed to stop", failure);
            }
        }
        if (accessLog != null) {
            accessLog.close();
        }
    }

    @Override
    public void addListener(ServerListener listener) {
        requireStarting();
        listeners.add(requireNonNull(listener, "listener"));
    }

    @Override
    public void addHandlers(Consumer<ChannelPipeline> more) {
        requireStarting();
        handlers.add(requireNonNull(more, "handlers"));
    }

    @Override
    public Optional<AccessLog> accessLog() {
        return Optional.ofNullable(accessLog);
    }

    private void requireStarting() {
        if (!starting) {
            throw new IllegalStateException("the server has started");
        }
    }
}
