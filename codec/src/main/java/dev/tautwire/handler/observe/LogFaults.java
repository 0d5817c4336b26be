package dev.tautwire.handler.observe;

import dev.tautwire.netty.ViolationReport;
import dev.tautwire.wire.Http1Exception;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of a {@link LogEntry} that a clean exchange lacks. It keeps no request or exception alive.
 *
 * @param field the name of the field for which the codec refused the request or the response
 * @param cause why the codec failed the response
 */
record LogFaults(@Nullable String field, @Nullable String cause, List<Report> reports) {
    record Report(
            Violation rule,
            String direction,
            @Nullable String field,
            @Nullable String setting) {
        static Report of(ViolationReport report) {
            return new Report(
                    report.cause().kind(),
                    PendingReports.directionOf(report),
                    fieldOf(report.cause()),
                    report.setting());
        }

        String asText() {
            return direction
                    + ' '
                    + rule
                    + (field == null ? "" : " in " + field)
                    + (setting == null ? "" : ", allowed by " + setting);
        }
    }

    static @Nullable LogFaults of(ObservedExchange exchange) {
        Throwable cause = exchange.cause();
        if (cause == null && !exchange.hasReports()) {
            return null;
        }
        return new LogFaults(
                fieldOf(cause),
                describe(cause),
                exchange.reports().stream().map(Report::of).toList());
    }

    private static @Nullable String fieldOf(@Nullable Throwable cause) {
        return cause instanceof Http1Exception fault ? LogEntry.clip(fault.fieldName()) : null;
    }

    /** The entry's reason already describes a refusal. */
    private static @Nullable String describe(@Nullable Throwable cause) {
        if (cause == null || cause instanceof RemoteProtocolException) {
            return null;
        }
        return LogEntry.clip(cause instanceof Http1Exception ? cause.getMessage() : cause.toString());
    }
}
