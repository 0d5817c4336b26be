package dev.tautwire.example.client;

import io.netty.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** The time that is left for one URL. */
final class Deadline {
    private final long start = System.nanoTime();
    private final double seconds;

    /** Zero is no limit. */
    Deadline(double seconds) {
        this.seconds = seconds;
    }

    long remainingNanos() throws Failure {
        long remaining = seconds == 0 ? Long.MAX_VALUE : (long) (seconds * 1e9) - (System.nanoTime() - start);
        if (remaining <= 0) {
            throw new Failure(Failure.TIMED_OUT, "Timed out after " + seconds + " seconds");
        }
        return remaining;
    }

    /** Waits for the future, and returns whether it succeeded. */
    boolean await(Future<?> future) throws Failure, InterruptedException {
        while (!future.isDone()) {
            future.await(remainingNanos(), TimeUnit.NANOSECONDS);
        }
        return future.isSuccess();
    }
}
