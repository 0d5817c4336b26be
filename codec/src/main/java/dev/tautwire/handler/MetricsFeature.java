package dev.tautwire.handler;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.observe.MicrometerListener;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the meters of a {@link MicrometerListener} while a server runs. It serves one server at a time, and needs the
 * optional {@code micrometer-core}.
 */
public final class MetricsFeature implements ServerFeature {
    private final MeterRegistry registry;
    private final Tags tags;
    private @Nullable MicrometerListener listener;

    /** With tags for every meter, which servers that share a registry need in order to be told apart. */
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
