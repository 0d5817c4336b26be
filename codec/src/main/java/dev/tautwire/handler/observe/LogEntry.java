package dev.tautwire.handler.observe;

import dev.tautwire.handler.caller.Caller;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * What an event loop hands to the thread that writes the log. Text is clipped, so a full queue has a bounded size.
 *
 * @param values host, target, Referer, User-Agent and request id, as {@link PackedValues}
 */
@SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
record LogEntry(
        long nanoTime,
        @Nullable InetAddress client,
        String scheme,
        @Nullable String method,
        @Nullable String version,
        byte[] values,
        int status,
        long bytes,
        long durationNanos,
        @Nullable String reason,
        boolean cutOff,
        @Nullable LogFaults faults) {
    private static final int MAX_TARGET = 2048;
    private static final int MAX_TEXT = 512;

    static LogEntry of(ObservedExchange exchange, long nanoTime, boolean cutOff) {
        Caller caller = exchange.caller();
        HttpMethod method = exchange.method();
        HttpVersion version = exchange.version();
        return new LogEntry(
                nanoTime,
                caller.address(),
                caller.scheme(),
                method == null ? null : clip(method.name()),
                version == null ? null : version.text(),
                PackedValues.pack(
                        clip(caller.host()),
                        clip(exchange.target(), MAX_TARGET),
                        clipField(exchange.referer),
                        clipField(exchange.userAgent),
                        clipField(exchange.requestId)),
                exchange.status(),
                exchange.responseBytes(),
                exchange.durationNanos(),
                exchange.reason(),
                cutOff,
                LogFaults.of(exchange));
    }

    private static @Nullable CharSequence clipField(@Nullable CharSequence value) {
        return value == null || value.length() <= MAX_TEXT ? value : clip(value.toString());
    }

    static @Nullable String clip(@Nullable String text) {
        return clip(text, MAX_TEXT);
    }

    private static @Nullable String clip(@Nullable String text, int max) {
        return text == null || text.length() <= max ? text : text.substring(0, max) + "...";
    }
}
