package dev.tautwire.handler.observe;

import dev.tautwire.netty.ViolationReport;
import dev.tautwire.wire.LocalProtocolException;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Pairs one connection's reports with their exchanges. A report of a head waits for that head, which by then has its
 * request id. A report of a response that was held on its way to the codec waits for the end of its exchange.
 */
final class PendingReports {
    /** Only a handler that keeps requests from the listeners can leave this many unclaimed. */
    private static final int MAX_WAITING = 256;

    private final ServerListeners listeners;
    private final Channel channel;
    private final List<ViolationReport> waiting = new ArrayList<>();

    PendingReports(ServerListeners listeners, Channel channel) {
        this.listeners = listeners;
        this.channel = channel;
    }

    static boolean isOfResponse(ViolationReport report) {
        return report.cause() instanceof LocalProtocolException;
    }

    /** The direction as the log and the meters spell it. */
    static String directionOf(ViolationReport report) {
        return isOfResponse(report) ? "sent" : "received";
    }

    /** @param likely the exchange that is under way in the report's direction */
    void add(ViolationReport report, @Nullable ObservedExchange likely) {
        if (likely != null && belongs(report, likely)) {
            tell(likely, report);
            return;
        }
        waiting.add(report);
        if (waiting.size() > MAX_WAITING) {
            tellAlone(waiting.remove(0));
        }
    }

    /** Call when a head has arrived, or is refused. */
    void claimForRequest(ObservedExchange exchange) {
        claim(exchange, false);
    }

    /** Call just before an exchange ends. */
    void claimForResponse(ObservedExchange exchange) {
        claim(exchange, true);
    }

    /** Tells of the reports that no exchange has claimed, such as that of a request line that never ended. */
    void tellRest() {
        while (!waiting.isEmpty()) {
            tellAlone(waiting.remove(0));
        }
    }

    private void claim(ObservedExchange exchange, boolean ofResponse) {
        if (waiting.isEmpty()) {
            return;
        }
        // They are taken out first, since a listener may write or close.
        List<ViolationReport> claimed = waiting.stream()
                .filter(report -> isOfResponse(report) == ofResponse && belongs(report, exchange))
                .toList();
        waiting.removeAll(claimed);
        claimed.forEach(report -> tell(exchange, report));
    }

    private static boolean belongs(ViolationReport report, ObservedExchange exchange) {
        HttpRequest request = report.request();
        return request == null || exchange.isOf(request);
    }

    private void tellAlone(ViolationReport report) {
        HttpRequest request = report.request();
        ObservedExchange exchange =
                request == null ? new ObservedExchange(channel) : new ObservedExchange(channel, request);
        exchange.end();
        tell(exchange, report);
    }

    private void tell(ObservedExchange exchange, ViolationReport report) {
        exchange.reported(report);
        listeners.tell((listener, reported) -> listener.violationReported(reported, report), exchange);
    }
}
