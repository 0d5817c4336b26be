package dev.tautwire.wire.head;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** The current time as an IMF-fixdate (RFC 9110 section 5.6.7), formatted once a second. */
record CachedDate(long second, String text) {
    private static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);

    // Threads may race to replace it, which costs only a second formatting.
    private static volatile CachedDate latest = new CachedDate(-1, "");

    static String now() {
        long second = System.currentTimeMillis() / 1000;
        CachedDate date = latest;
        if (date.second != second) {
            date = new CachedDate(second, FORMAT.format(Instant.ofEpochSecond(second)));
            latest = date;
        }
        return date.text;
    }
}
