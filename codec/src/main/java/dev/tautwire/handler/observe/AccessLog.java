package dev.tautwire.handler.observe;

import static java.util.Objects.requireNonNull;

import dev.tautwire.netty.ViolationReport;
import dev.tautwire.wire.RemoteProtocolException;
import java.io.OutputStream;
import java.time.Duration;

/**
 * A listener that logs one line for each request when it has been answered, refused or cut off. Health checks are not
 * logged, unless they break a rule. A separate thread formats and writes the lines. If it falls behind, lines are
 * dropped and counted, so an event loop never waits. Close the log after the server has stopped.
 */
public final class AccessLog implements ServerListener, AutoCloseable {
    private static final int DEFAULT_CAPACITY = 8192;
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(5);

    /** How a line looks. Either way it is printable ASCII, with what the peer sent escaped. */
    public enum Format {
        /** The Combined Log Format, followed by {@code name=value} pairs. */
        TEXT,
        /** One JSON object. */
        JSON
    }

    private final LogWriter writer;

    private AccessLog(LogWriter writer) {
        this.writer = writer;
    }

    /** Starts a log with a queue of 8,192 lines. It does not close the stream. */
    public static AccessLog start(Format format, OutputStream out) {
        return start(format, out, DEFAULT_CAPACITY);
    }

    /** Starts a log with a queue of this many lines. It does not close the stream. */
    public static AccessLog start(Format format, OutputStream out, int capacity) {
        if (capacity < 1) {
            throw new IllegalArgumentException("capacity must be positive: " + capacity);
        }
        LogWriter writer = new LogWriter(requireNonNull(format, "format"), requireNonNull(out, "out"), capacity);
        writer.start();
        return new AccessLog(writer);
    }

    /** How many lines were lost because the queue was full, the stream failed, or the log was closed. */
    public long dropped() {
        return writer.dropped();
    }

    @Override
    public void responseSent(ObservedExchange exchange) {
        log(exchange, exchange.endNanos(), false);
    }

    @Override
    public void exchangeCutOff(ObservedExchange exchange) {
        log(exchange, exchange.endNanos(), true);
    }

    @Override
    public void requestRefused(ObservedExchange exchange, RemoteProtocolException cause) {
        if (exchange.hasEnded()) {
            // Its first line was written before the fault was known.
            log(exchange, System.nanoTime(), false);
        }
    }

    @Override
    public void violationReported(ObservedExchange exchange, ViolationReport report) {
        // A body that no setting allows is refused next, and gets its second line then.
        if (exchange.hasEnded() && (report.setting() != null || !exchange.wasReceived())) {
            log(exchange, System.nanoTime(), false);
        }
    }

    /** Writes the queued lines, and stops the thread. Blocks for at most five seconds. */
    @Override
    public void close() {
        writer.close(CLOSE_TIMEOUT);
    }

    private void log(ObservedExchange exchange, long nanoTime, boolean cutOff) {
        if (!exchange.isHealthCheck() || exchange.refusal() != null || exchange.hasReports()) {
            writer.offer(LogEntry.of(exchange, nanoTime, cutOff));
        }
    }
}
