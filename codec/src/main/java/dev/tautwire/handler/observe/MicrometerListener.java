package dev.tautwire.handler.observe;

import dev.tautwire.netty.ViolationReport;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * A listener that keeps meters named {@code tautwire.*}. It needs the optional {@code micrometer-core}. Every tag
 * value comes from a fixed set, so a peer cannot make the registry grow without bound.
 */
public final class MicrometerListener implements ServerListener, AutoCloseable {
    private static final String OTHER = "OTHER";
    private static final List<String> METHODS =
            List.of("GET", "POST", "HEAD", "PUT", "DELETE", "PATCH", "OPTIONS", "CONNECT", "TRACE", "QUERY", OTHER);
    private static final int STATUSES = 600;

    private final MeterRegistry registry;
    private final Tags tags;
    private final AtomicReferenceArray<Timer> timers = new AtomicReferenceArray<>(METHODS.size() * STATUSES);
    private final List<Meter> sampled = new CopyOnWriteArrayList<>();
    private final LongAdder activeConnections = new LongAdder();
    private final LongAdder activeRequests = new LongAdder();
    private final Counter accepted;
    private final Counter cutOff;
    private final Counter responseBytes;

    /** Keeps its meters in this registry. */
    public MicrometerListener(MeterRegistry registry) {
        this(registry, Tags.empty());
    }

    /** Adds these tags to every meter. Servers that share a registry need different tags. */
    public MicrometerListener(MeterRegistry registry, Iterable<Tag> tags) {
        requireMicrometer11();
        this.registry = registry;
        this.tags = Tags.of(tags);
        accepted = counter("tautwire.connections.accepted", "Connections accepted", this.tags);
        cutOff = counter("tautwire.requests.cut.off", "Requests that ended without a complete response", this.tags);
        responseBytes = counter("tautwire.response.bytes", "Bytes of response bodies, after compression", this.tags);
        gauge("tautwire.connections.active", "Connections that are open", activeConnections);
        gauge("tautwire.requests.active", "Requests received and not yet answered in full", activeRequests);
    }

    private static void requireMicrometer11() {
        try {
            var unused = Gauge.builder("never.registered", () -> 0);
        } catch (NoSuchMethodError tooOld) {
            throw new IllegalStateException("metrics need io.micrometer:micrometer-core 1.1 or later", tooOld);
        }
    }

    /** Also reports how many lines this log has dropped. */
    public void monitor(AccessLog log) {
        sampled.add(FunctionCounter.builder("tautwire.access.log.dropped", log, AccessLog::dropped)
                .description("Access log lines that were dropped")
                .tags(tags)
                .register(registry));
    }

    @Override
    public void connectionOpened(Channel channel) {
        accepted.increment();
        activeConnections.increment();
    }

    @Override
    public void connectionClosed(Channel channel) {
        activeConnections.decrement();
    }

    @Override
    public void requestReceived(ObservedExchange exchange, HttpRequest request) {
        activeRequests.increment();
    }

    @Override
    public void requestRefused(ObservedExchange exchange, RemoteProtocolException cause) {
        count("tautwire.refusals", "Requests that the codec refused", "reason", cause.kind());
    }

    @Override
    public void responseSent(ObservedExchange exchange) {
        ended(exchange);
        timer(exchange).record(exchange.durationNanos(), TimeUnit.NANOSECONDS);
    }

    @Override
    public void exchangeCutOff(ObservedExchange exchange) {
        ended(exchange);
        cutOff.increment();
    }

    @Override
    public void leniencyUsed(Channel channel, Leniency leniency) {
        count("tautwire.leniencies", "Times that a leniency let malformed input pass", "leniency", leniency);
    }

    @Override
    public void violationReported(ObservedExchange exchange, ViolationReport report) {
        Tags allTags = tags.and("rule", tagValue(report.cause().kind()))
                .and("setting", Objects.requireNonNullElse(report.setting(), "none"))
                .and("direction", PendingReports.directionOf(report));
        counter("tautwire.violations", "Times that the default configuration would have refused a message", allTags)
                .increment();
    }

    /** Removes the meters that read from this listener, so that another can take its place. Totals stay. */
    @Override
    public void close() {
        sampled.forEach(registry::remove);
        sampled.clear();
    }

    private void gauge(String name, String description, LongAdder value) {
        sampled.add(Gauge.builder(name, value::sum)
                .description(description)
                .tags(tags)
                .register(registry));
    }

    private Counter counter(String name, String description, Tags allTags) {
        return Counter.builder(name).description(description).tags(allTags).register(registry);
    }

    private void count(String name, String description, String tag, Enum<?> value) {
        counter(name, description, tags.and(tag, tagValue(value))).increment();
    }

    private static String tagValue(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }

    private void ended(ObservedExchange exchange) {
        responseBytes.increment((double) exchange.responseBytes());
        if (exchange.wasReceived()) {
            activeRequests.decrement();
        }
    }

    private Timer timer(ObservedExchange exchange) {
        HttpMethod method = exchange.method();
        int known = method == null ? -1 : METHODS.indexOf(method.name());
        int row = known < 0 ? METHODS.size() - 1 : known;
        int status = exchange.status() < STATUSES ? exchange.status() : 0;
        Timer timer = timers.get(row * STATUSES + status);
        if (timer == null) {
            String statusTag = status == 0 ? OTHER : Integer.toString(status);
            timer = Timer.builder("tautwire.requests")
                    .description("Time from the head of a request to the end of its response")
                    .tags(tags.and("method", METHODS.get(row), "status", statusTag))
                    .register(registry);
            timers.set(row * STATUSES + status, timer);
        }
        return timer;
    }
}
