package dev.tautwire.perf.harness;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Passes what a handler reads to the blackhole, and lets a check watch the very pipeline that is timed. */
final class Tap implements Consumer<Object> {
    private final Consumer<Object> blackhole;
    private @Nullable Consumer<Object> watcher;

    Tap(Consumer<Object> blackhole) {
        this.blackhole = blackhole;
    }

    @Override
    public void accept(Object value) {
        if (watcher != null) {
            watcher.accept(value);
        }
        blackhole.accept(value);
    }

    void watch(Consumer<Object> watcher, Runnable action) {
        this.watcher = watcher;
        action.run();
        this.watcher = null;
    }
}
