package dev.tautwire.handler.observe;

import dev.tautwire.handler.caller.Caller;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Formats entries as lines of printable ASCII, whatever the peer sent. For one thread. */
final class LogLines {
    private static final DateTimeFormatter COMMON_TIME =
            DateTimeFormatter.ofPattern("dd/MMM/uuuu:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);
    private static final DateTimeFormatter ISO_TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss", Locale.US).withZone(ZoneOffset.UTC);
    private static final long NANOS_PER_MILLI = 1_000_000;

    private final boolean json;
    private final LineBuffer out;

    /** What turns a reading of {@link System#nanoTime} into time since the epoch. It is found anew for each batch. */
    private long epochOffsetNanos;

    private long formattedSecond = Long.MIN_VALUE;
    private String formattedTime = "";
    private @Nullable Caller formattedCaller;
    private String formattedClient = "";

    LogLines(AccessLog.Format format) {
        json = format == AccessLog.Format.JSON;
        out = new LineBuffer(json);
    }

    void add(LogEntry entry) {
        if (out.length() == 0) {
            epochOffsetNanos = epochOffsetNanos();
        }
        long epochMillis = Math.floorDiv(entry.nanoTime() + epochOffsetNanos, NANOS_PER_MILLI);
        if (json) {
            addJson(entry, epochMillis);
        } else {
            addText(entry, epochMillis);
        }
        out.append('\n');
    }

    int length() {
        return out.length();
    }

    /** Writes the lines added since the last call. */
    void drainTo(OutputStream stream) throws IOException {
        out.drainTo(stream);
    }

    /** Reads the two clocks again if the thread was held up between them. */
    private static long epochOffsetNanos() {
        while (true) {
            long before = System.nanoTime();
            Instant now = Instant.now();
            if (System.nanoTime() - before < NANOS_PER_MILLI) {
                return ChronoUnit.NANOS.between(Instant.EPOCH, now) - before;
            }
        }
    }

    private void addText(LogEntry entry, long epochMillis) {
        out.append(client(entry.caller()))
                .append(" - - [")
                .append(second(epochMillis))
                .append("] \"");
        if (entry.method() == null) {
            out.append('-');
        } else {
            out.appendEscaped(entry.method()).append(' ');
            out.appendEscaped(String.valueOf(entry.target())).append(' ');
            out.appendEscaped(String.valueOf(entry.version()));
        }
        // Tools that read this format expect a number, and know 499 from nginx.
        out.append("\" ")
                .append(entry.status() == 0 ? 499 : entry.status())
                .append(' ')
                .append(entry.bytes());
        quoted(" ", entry.referer());
        quoted(" ", entry.userAgent());
        quoted(" request_id=", entry.requestId());
        duration(" duration_ms=", entry);
        if (entry.reason() != null) {
            quoted(" reason=", entry.reason());
        }
        out.append(entry.cutOff() ? " cut_off=true" : "");
    }

    private void addJson(LogEntry entry, long epochMillis) {
        out.append("{\"time\":\"").append(second(epochMillis));
        thousandths(epochMillis);
        quoted("Z\",\"client\":", client(entry.caller()));
        quoted(",\"scheme\":", entry.caller().scheme());
        quoted(",\"host\":", entry.caller().host());
        quoted(",\"method\":", entry.method());
        quoted(",\"target\":", entry.target());
        quoted(",\"version\":", entry.version());
        if (entry.status() == 0) {
            out.append(",\"status\":null");
        } else {
            out.append(",\"status\":").append(entry.status());
        }
        out.append(",\"bytes\":").append(entry.bytes());
        duration(",\"duration_ms\":", entry);
        quoted(",\"referer\":", entry.referer());
        quoted(",\"user_agent\":", entry.userAgent());
        quoted(",\"request_id\":", entry.requestId());
        quoted(",\"reason\":", entry.reason());
        out.append(entry.cutOff() ? ",\"cut_off\":true}" : ",\"cut_off\":false}");
    }

    private String client(Caller caller) {
        if (formattedCaller == null || !Objects.equals(formattedCaller.address(), caller.address())) {
            formattedCaller = caller;
            formattedClient = caller.client();
        }
        return formattedClient;
    }

    private String second(long epochMillis) {
        long second = Math.floorDiv(epochMillis, 1000);
        if (second != formattedSecond) {
            formattedSecond = second;
            formattedTime = (json ? ISO_TIME : COMMON_TIME).format(Instant.ofEpochSecond(second));
        }
        return formattedTime;
    }

    private void duration(String label, LogEntry entry) {
        out.append(label).append(entry.durationNanos() / NANOS_PER_MILLI);
        thousandths(entry.durationNanos() / 1000);
    }

    private void thousandths(long count) {
        int fraction = Math.floorMod(count, 1000);
        out.append(fraction < 10 ? ".00" : fraction < 100 ? ".0" : ".").append(fraction);
    }

    private void quoted(String label, @Nullable CharSequence text) {
        out.append(label);
        if (text == null) {
            out.append(json ? "null" : "\"-\"");
        } else {
            out.append('"').appendEscaped(text).append('"');
        }
    }
}
