package dev.tautwire.handler.observe;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A bounded queue that takes no lock, and the thread that formats and writes what is in it. While entries keep coming
 * the thread looks for them between short sleeps, so that event loops do not pay for waking it.
 */
final class LogWriter {
    private static final System.Logger LOG = System.getLogger(AccessLog.class.getName());
    private static final long PAUSE_NANOS = Duration.ofMillis(5).toNanos();
    private static final long WARNING_INTERVAL_NANOS = Duration.ofSeconds(10).toNanos();
    private static final int BATCH_LENGTH = 32 * 1024;

    private final OutputStream out;
    private final int capacity;
    private final Queue<LogEntry> queue = new ConcurrentLinkedQueue<>();
    private final AtomicInteger queued = new AtomicInteger();
    private final LongAdder dropped = new LongAdder();
    private final Thread thread = new Thread(this::run, "tautwire-access-log");
    private volatile boolean idle;
    private volatile boolean closed;

    // The thread's own.
    private final LogLines lines;
    private long dropsReported;
    private long lastWarning = System.nanoTime() - WARNING_INTERVAL_NANOS;
    private @Nullable Exception lastFailure;

    LogWriter(AccessLog.Format format, OutputStream out, int capacity) {
        this.lines = new LogLines(format);
        this.out = out;
        this.capacity = capacity;
    }

    void start() {
        thread.setDaemon(true);
        thread.start();
    }

    void offer(LogEntry entry) {
        // Counted first: the thread does not stop while the count says that an entry is on its way.
        if (queued.incrementAndGet() > capacity || closed) {
            queued.decrementAndGet();
            dropped.increment();
            return;
        }
        queue.add(entry);
        if (idle) {
            LockSupport.unpark(thread);
        }
    }

    long dropped() {
        return dropped.sum();
    }

    void close(Duration patience) {
        closed = true;
        LockSupport.unpark(thread);
        try {
            thread.join(patience.toMillis());
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
        if (thread.isAlive()) {
            LOG.log(Level.WARNING, "the access log was closed before its output had taken every line");
        }
    }

    private void run() {
        while (!closed || queued.get() > 0) {
            boolean wrote = writeQueued();
            idle = !wrote;
            if (wrote) {
                LockSupport.parkNanos(PAUSE_NANOS);
            } else if (queue.isEmpty() && !closed) {
                LockSupport.parkNanos(WARNING_INTERVAL_NANOS);
                warnOfDropsIfDue();
            }
            idle = false;
        }
        warnOfDrops();
    }

    private boolean writeQueued() {
        boolean any = !queue.isEmpty();
        while (!queue.isEmpty()) {
            int count = 0;
            for (LogEntry entry; lines.length() < BATCH_LENGTH && (entry = queue.poll()) != null; count++) {
                lines.add(entry);
            }
            queued.addAndGet(-count);
            write(count);
            warnOfDropsIfDue();
        }
        return any;
    }

    private void write(int count) {
        try {
            lines.drainTo(out);
            out.flush();
            if (out instanceof PrintStream silent && silent.checkError()) {
                throw new IOException("the stream reports an error");
            }
        } catch (IOException | RuntimeException failure) {
            lastFailure = failure;
            dropped.add(count);
        }
    }

    private void warnOfDropsIfDue() {
        if (System.nanoTime() - lastWarning >= WARNING_INTERVAL_NANOS) {
            warnOfDrops();
        }
    }

    private void warnOfDrops() {
        long unreported = dropped.sum() - dropsReported;
        if (unreported > 0) {
            String why = lastFailure == null ? "its output is too slow" : lastFailure.toString();
            LOG.log(Level.WARNING, "the access log dropped " + unreported + " lines: " + why);
            dropsReported += unreported;
            lastWarning = System.nanoTime();
            lastFailure = null;
        }
    }
}
