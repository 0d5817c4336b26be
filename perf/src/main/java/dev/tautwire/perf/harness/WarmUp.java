package dev.tautwire.perf.harness;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;

/** Runs an operation until the JIT has done with it. It counts CPU time, so a slow or busy machine gets longer. */
final class WarmUp {
    private static final long SLICE_NANOS = 100_000_000;
    private static final int RUNS_PER_CLOCK_READING = 64;
    private static final int QUIET_SLICES = 8;
    /** The JIT never stops altogether: rare paths go on reaching its thresholds. */
    private static final long QUIET_COMPILER_MILLIS = 30;

    private static final int MOST_SLICES = 100;

    private WarmUp() {}

    static void run(Operation operation) throws InterruptedException {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        long[] compiledMillis = new long[MOST_SLICES];
        for (int slice = 0; compiler != null && slice < MOST_SLICES; slice++) {
            runSlice(operation);
            Turns.awaitIdle(ProcessHandle.current());
            compiledMillis[slice] = compiler.getTotalCompilationTime();
            if (slice >= QUIET_SLICES
                    && compiledMillis[slice] - compiledMillis[slice - QUIET_SLICES] <= QUIET_COMPILER_MILLIS) {
                return;
            }
        }
    }

    private static void runSlice(Operation operation) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long end = threads.getCurrentThreadCpuTime() + SLICE_NANOS;
        while (threads.getCurrentThreadCpuTime() < end) {
            for (int run = 0; run < RUNS_PER_CLOCK_READING; run++) {
                operation.runNext();
            }
        }
    }
}
