package dev.tautwire.example.server;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses the times and sizes that flags take: a number, with or without a unit. */
final class Units {
    static final String HELP = "A TIME is in seconds, or has a unit: 500ms, 30s, 5m, 1h.%n"
            + "A SIZE is in bytes, or has a unit: 64KB, 10MB, 1GB. A KB is 1024 bytes.";

    private static final Pattern QUANTITY = Pattern.compile("\\+?([0-9]+(?:\\.[0-9]+)?)([a-z]*)");
    private static final long SECOND = 1_000_000_000;
    private static final Map<String, Long> NANOS =
            Map.of("", SECOND, "ms", SECOND / 1000, "s", SECOND, "m", 60 * SECOND, "h", 3600 * SECOND);
    private static final Map<String, Long> BYTES = Map.of(
            "", 1L, "b", 1L, "kb", 1L << 10, "kib", 1L << 10, "mb", 1L << 20, "mib", 1L << 20, "gb", 1L << 30, "gib",
            1L << 30);

    private Units() {}

    static Duration time(String text) {
        return Duration.ofNanos(parse(text, NANOS, Long.MAX_VALUE, "a time such as 30, 30s or 500ms"));
    }

    static long size(String text, long max) {
        return parse(text, BYTES, max, "a size such as 500, 64KB or 10MB");
    }

    private static long parse(String text, Map<String, Long> units, long max, String expected) {
        Matcher quantity = QUANTITY.matcher(text.toLowerCase(Locale.ROOT));
        Long unit = quantity.matches() ? units.get(quantity.group(2)) : null;
        if (unit == null) {
            throw new IllegalArgumentException("expected " + expected + ": " + text);
        }
        // Rounded up, because zero turns a timeout off.
        BigDecimal value = new BigDecimal(quantity.group(1))
                .multiply(BigDecimal.valueOf(unit))
                .setScale(0, RoundingMode.UP);
        if (value.compareTo(BigDecimal.valueOf(max)) > 0) {
            throw new IllegalArgumentException("too large: " + text);
        }
        return value.longValue();
    }
}
