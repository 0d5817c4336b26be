package dev.tautwire.handler;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.observe.MicrometerListener;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import org.jspecify.annotations.Nullable;

/**
 * Publishes a server's metrics to Micrometer, through a {@link MicrometerListener}. Use an instance for one server at a
 * time. It needs the optional {@code micrometer-core}.
 */
public final class MetricsFeature implements ServerFeature {
    private final MeterRegistry registry;
    private final Tags tags;
    private @Nullable MicrometerListener listener;

    /** Adds these tags to every meter. Servers that share a registry need different tags. */
    public MetricsFeature(MeterRegistry registry, Tag... tags) {
        this.registry = requireNonNull(registry, "registry");
        this.tags = Tags.of(tags);
    }

    @Override
    public synchronized void start(Setup setup) {
        if (listener != null) {
            throw new IllegalStateException("this MetricsFeature belongs to a server that is running");
        }
        listener = new MicrometerListener(registry, tags);
        setup.accessLog().ifPresent(listener::monitor);
        setup.addListener(listener);
    }

    @Override
    public synchronized void stop() {
        if (listener != null) {
            listener.close();
            listener = null;
        }
    }
}
