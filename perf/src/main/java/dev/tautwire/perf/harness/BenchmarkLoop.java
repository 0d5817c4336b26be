package dev.tautwire.perf.harness;

import io.netty.channel.DefaultEventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.internal.ThreadExecutorMap;
import java.util.List;

/**
 * A real event loop that JMH uses as its worker thread. Netty's allocator, recyclers and thread locals take their
 * fast paths only on such a thread.
 */
public final class BenchmarkLoop extends DefaultEventLoop {
    /** The flags that make a forked JMH use this class. */
    public static final List<String> JVM_FLAGS =
            List.of("-Djmh.executor=CUSTOM", "-Djmh.executor.class=" + BenchmarkLoop.class.getName());

    /** The signature is the one JMH looks for. */
    public BenchmarkLoop(int threads, String name) {
        super(new DefaultThreadFactory(name, true));
        Checks.equal("number of threads", 1, threads);
    }

    static BenchmarkLoop current() {
        if (ThreadExecutorMap.currentExecutor() instanceof BenchmarkLoop loop) {
            return loop;
        }
        throw new IllegalStateException("not on a benchmark loop: the JVM needs " + JVM_FLAGS);
    }

    /** Runs whatever a codec put off until later, so that it is charged to the operation that caused it. */
    void runDeferredWork() {
        if (hasTasks()) {
            runAllTasks();
        }
    }
}
