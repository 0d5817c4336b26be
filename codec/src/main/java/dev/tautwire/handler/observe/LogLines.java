package dev.tautwire.handler.observe;

import dev.tautwire.handler.caller.Caller;
import dev.tautwire.handler.observe.LineBuffer.Label;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Formats entries as lines of printable ASCII, whatever the peer sent. For one thread. */
final class LogLines {
    private static final DateTimeFormatter COMMON_TIME =
            DateTimeFormatter.ofPattern("dd/MMM/uuuu:HH:mm:ss Z", Locale.US).withZone(ZoneOffset.UTC);
    private static final DateTimeFormatter ISO_TIME =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss", Locale.US).withZone(ZoneOffset.UTC);
    private static final long NANOS_PER_MILLI = 1_000_000;

    private static final Label TIME = Label.of("{\"time\":\"");
    private static final Label CLIENT = Label.of("Z\",\"client\":\"");
    private static final Label SCHEME = Label.of("\",\"scheme\":");
    private static final Label HOST = Label.of(",\"host\":");
    private static final Label METHOD = Label.of(",\"method\":");
    private static final Label TARGET = Label.of(",\"target\":");
    private static final Label VERSION = Label.of(",\"version\":");
    private static final Label STATUS = Label.of(",\"status\":");
    private static final Label BYTES = Label.of(",\"bytes\":");
    private static final Label DURATION_MS = Label.of(",\"duration_ms\":");
    private static final Label REFERER = Label.of(",\"referer\":");
    private static final Label USER_AGENT = Label.of(",\"user_agent\":");
    private static final Label REQUEST_ID = Label.of(",\"request_id\":");
    private static final Label REASON = Label.of(",\"reason\":");
    private static final Label CUT_OFF = Label.of(",\"cut_off\":");
    private static final Label NULL = Label.of("null");
    private static final Label TRUE = Label.of("true");
    private static final Label FALSE = Label.of("false");

    private static final Label SPACE = Label.of(" ");
    private static final Label TEXT_REQUEST_ID = Label.of(" request_id=");
    private static final Label TEXT_DURATION_MS = Label.of(" duration_ms=");
    private static final Label TEXT_REASON = Label.of(" reason=");

    private final boolean json;
    private final Label absent;
    private final LineBuffer out;

    /** What turns a reading of {@link System#nanoTime} into time since the epoch. It is found anew for each batch. */
    private long epochOffsetNanos;

    private long formattedSecond = Long.MIN_VALUE;
    private String formattedTime = "";
    private @Nullable InetAddress formattedAddress;
    private String formattedClient = describe(null);

    LogLines(AccessLog.Format format) {
        json = format == AccessLog.Format.JSON;
        absent = json ? NULL : Label.of("\"-\"");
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
        PackedValues values = new PackedValues(entry.values());
        values.skip(); // This format has no host.
        out.append(client(entry.client()))
                .append(" - - [")
                .append(second(epochMillis))
                .append("] \"");
        if (entry.method() == null) {
            values.skip();
            out.append('-');
        } else {
            out.appendEscaped(entry.method()).append(' ');
            values.appendNextTo(out);
            out.append(' ').appendEscaped(String.valueOf(entry.version()));
        }
        // Tools that read this format expect a number, and know 499 from nginx.
        out.append("\" ")
                .append(entry.status() == 0 ? 499 : entry.status())
                .append(' ')
                .append(entry.bytes());
        quoted(SPACE, values);
        quoted(SPACE, values);
        quoted(TEXT_REQUEST_ID, values);
        duration(TEXT_DURATION_MS, entry);
        if (entry.reason() != null) {
            quoted(TEXT_REASON, entry.reason());
        }
        out.append(entry.cutOff() ? " cut_off=true" : "");
        if (entry.faults() != null) {
            addTextFaults(entry.faults());
        }
    }

    private void addTextFaults(LogFaults faults) {
        quotedIfPresent(" field=", faults.field());
        quotedIfPresent(" cause=", faults.cause());
        if (!faults.reports().isEmpty()) {
            quotedIfPresent(
                    " violations=",
                    faults.reports().stream().map(LogFaults.Report::asText).collect(Collectors.joining("; ")));
        }
    }

    private void addJson(LogEntry entry, long epochMillis) {
        PackedValues values = new PackedValues(entry.values());
        out.append(TIME).append(second(epochMillis)).appendThousandths(epochMillis);
        out.append(CLIENT).append(client(entry.client()));
        quoted(SCHEME, entry.scheme());
        quoted(HOST, values);
        quoted(METHOD, entry.method());
        quoted(TARGET, values);
        quoted(VERSION, entry.version());
        if (entry.status() == 0) {
            out.append(STATUS).append(NULL);
        } else {
            out.append(STATUS).append(entry.status());
        }
        out.append(BYTES).append(entry.bytes());
        duration(DURATION_MS, entry);
        quoted(REFERER, values);
        quoted(USER_AGENT, values);
        quoted(REQUEST_ID, values);
        quoted(REASON, entry.reason());
        out.append(CUT_OFF).append(entry.cutOff() ? TRUE : FALSE);
        if (entry.faults() != null) {
            addJsonFaults(entry.faults());
        }
        out.append('}');
    }

    private void addJsonFaults(LogFaults faults) {
        quotedIfPresent(",\"field\":", faults.field());
        quotedIfPresent(",\"cause\":", faults.cause());
        if (faults.reports().isEmpty()) {
            return;
        }
        String before = ",\"violations\":[";
        for (LogFaults.Report report : faults.reports()) {
            out.append(before);
            quotedIfPresent("{\"rule\":", report.rule().name());
            quotedIfPresent(",\"direction\":", report.direction());
            quotedIfPresent(",\"field\":", report.field());
            quotedIfPresent(",\"setting\":", report.setting());
            out.append('}');
            before = ",";
        }
        out.append(']');
    }

    private String client(@Nullable InetAddress address) {
        if (!Objects.equals(formattedAddress, address)) {
            formattedAddress = address;
            formattedClient = describe(address);
        }
        return formattedClient;
    }

    private static String describe(@Nullable InetAddress address) {
        return new Caller(address, "http", null).client();
    }

    private String second(long epochMillis) {
        long second = Math.floorDiv(epochMillis, 1000);
        if (second != formattedSecond) {
            formattedSecond = second;
            formattedTime = (json ? ISO_TIME : COMMON_TIME).format(Instant.ofEpochSecond(second));
        }
        return formattedTime;
    }

    private void duration(Label label, LogEntry entry) {
        out.append(label)
                .append(entry.durationNanos() / NANOS_PER_MILLI)
                .appendThousandths(entry.durationNanos() / 1000);
    }

    private void quotedIfPresent(String label, @Nullable String text) {
        if (text != null) {
            out.append(label).append('"').appendEscaped(text).append('"');
        }
    }

    private void quoted(Label label, PackedValues values) {
        out.append(label);
        if (values.isNextNull()) {
            values.skip();
            out.append(absent);
        } else {
            values.appendNextTo(out.append('"'));
            out.append('"');
        }
    }

    private void quoted(Label label, @Nullable String text) {
        out.append(label);
        if (text == null) {
            out.append(absent);
        } else {
            out.append('"').appendEscaped(text).append('"');
        }
    }
}
