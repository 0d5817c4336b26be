package dev.tautwire.handler.observe;

import dev.tautwire.handler.caller.Caller;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import org.jspecify.annotations.Nullable;

/**
 * What an event loop hands to the thread that writes the log. Text is clipped, and shares the bytes only of a small
 * head, so a full queue has a bounded size.
 */
record LogEntry(
        long nanoTime,
        Caller caller,
        @Nullable String method,
        @Nullable String target,
        @Nullable String version,
        int status,
        long bytes,
        long durationNanos,
        @Nullable CharSequence referer,
        @Nullable CharSequence userAgent,
        @Nullable CharSequence requestId,
        @Nullable String reason,
        boolean cutOff) {
    private static final int MAX_TARGET = 2048;
    private static final int MAX_TEXT = 512;

    static LogEntry of(ObservedExchange exchange, long nanoTime, boolean cutOff) {
        HttpMethod method = exchange.method();
        HttpVersion version = exchange.version();
        return new LogEntry(
                nanoTime,
                clip(exchange.caller()),
                method == null ? null : clip(method.name(), MAX_TEXT),
                clip(exchange.target(), MAX_TARGET),
                version == null ? null : version.text(),
                exchange.status(),
                exchange.responseBytes(),
                exchange.durationNanos(),
                clipField(exchange.referer),
                clipField(exchange.userAgent),
                clipField(exchange.requestId),
                exchange.reason(),
                cutOff);
    }

    private static Caller clip(Caller caller) {
        String host = caller.host();
        return host == null || host.length() <= MAX_TEXT
                ? caller
                : new Caller(caller.address(), caller.scheme(), clip(host, MAX_TEXT));
    }

    private static @Nullable CharSequence clipField(@Nullable CharSequence value) {
        return value == null || value.length() <= MAX_TEXT ? value : clip(value.toString(), MAX_TEXT);
    }

    private static @Nullable String clip(@Nullable String text, int max) {
        return text == null || text.length() <= max ? text : text.substring(0, max) + "...";
    }
}
