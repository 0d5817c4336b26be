package dev.tautwire.handler.observe;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Formats entries as lines of printable ASCII, whatever the peer sent. For one thread. */
final class LogLines {
    private static final DateTimeFormatter COMMON_TIME =
            DateTimeFormatter.ofPattern("dd/MMM/uuuu:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);
    private static final DateTimeFormatter ISO_TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss", Locale.US).withZone(ZoneOffset.UTC);
    private static final HexFormat HEX = HexFormat.of();

    private final boolean json;
    private final StringBuilder out = new StringBuilder();
    private long formattedSecond = Long.MIN_VALUE;
    private String formattedTime = "";

    LogLines(AccessLog.Format format) {
        json = format == AccessLog.Format.JSON;
    }

    void add(LogEntry entry) {
        if (json) {
            addJson(entry);
        } else {
            addText(entry);
        }
        out.append('\n');
    }

    int length() {
        return out.length();
    }

    /** The lines added since the last call. */
    String take() {
        String lines = out.toString();
        out.setLength(0);
        return lines;
    }

    private void addText(LogEntry entry) {
        out.append(entry.caller().client())
                .append(" - - [")
                .append(second(entry))
                .append(']');
        quoted(" ", entry.method() == null ? null : entry.method() + ' ' + entry.target() + ' ' + entry.version());
        // Tools that read this format expect a number, and know 499 from nginx.
        out.append(' ')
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

    private void addJson(LogEntry entry) {
        out.append("{\"time\":\"").append(second(entry));
        thousandths(entry.epochMillis());
        quoted("Z\",\"client\":", entry.caller().client());
        quoted(",\"scheme\":", entry.caller().scheme());
        quoted(",\"host\":", entry.caller().host());
        quoted(",\"method\":", entry.method());
        quoted(",\"target\":", entry.target());
        quoted(",\"version\":", entry.version());
        out.append(",\"status\":").append(entry.status() == 0 ? "null" : Integer.toString(entry.status()));
        out.append(",\"bytes\":").append(entry.bytes());
        duration(",\"duration_ms\":", entry);
        quoted(",\"referer\":", entry.referer());
        quoted(",\"user_agent\":", entry.userAgent());
        quoted(",\"request_id\":", entry.requestId());
        quoted(",\"reason\":", entry.reason());
        out.append(",\"cut_off\":").append(entry.cutOff()).append('}');
    }

    private String second(LogEntry entry) {
        long second = Math.floorDiv(entry.epochMillis(), 1000);
        if (second != formattedSecond) {
            formattedSecond = second;
            formattedTime = (json ? ISO_TIME : COMMON_TIME).format(Instant.ofEpochSecond(second));
        }
        return formattedTime;
    }

    private void duration(String label, LogEntry entry) {
        out.append(label).append(entry.durationNanos() / 1_000_000);
        thousandths(entry.durationNanos() / 1000);
    }

    private void thousandths(long count) {
        int fraction = Math.floorMod(count, 1000);
        out.append('.').append(fraction / 100).append(fraction / 10 % 10).append(fraction % 10);
    }

    private void quoted(String label, @Nullable String text) {
        out.append(label);
        if (text == null) {
            out.append(json ? "null" : "\"-\"");
            return;
        }
        out.append('"');
        int plainFrom = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                out.append(text, plainFrom, i);
                escape(c);
                plainFrom = i + 1;
            }
        }
        out.append(text.substring(plainFrom)).append('"');
    }

    private void escape(char c) {
        if (json || c > 0xFF) {
            out.append('\\').append('u').append(HEX.toHexDigits(c));
        } else {
            out.append("\\x").append(HEX.toHexDigits((byte) c));
        }
    }
}
