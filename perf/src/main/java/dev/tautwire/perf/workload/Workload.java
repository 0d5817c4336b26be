package dev.tautwire.perf.workload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Synthetic messages. A benchmark takes one for each operation, round and round. */
public enum Workload {
    /** A load generator's GET: 87 bytes, 3 fields. */
    TINY,
    /** A browser navigation: 758 bytes, 16 fields. */
    BROWSER,
    /** The same behind a load balancer, with tracing fields, a token and cookies: 2,505 bytes. */
    BALANCED,
    /** A JSON POST with Content-Length: 665 bytes. */
    POST,
    /** 32 chunks of 256 bytes, and a trailer. */
    CHUNKED,
    /** A JSON response: 839 bytes, 9 fields. */
    RESPONSE,
    /** 1,024 different browser-size heads, too many for the branch predictor to learn. */
    MIX,
    /** The browser head in two reads, cut at a different place each time. */
    SPLIT,
    /** A browser's request, and a chunked body of 256 server-sent events of about 185 bytes. */
    EVENTS,
    /** A browser's request, and a body of 1 MiB with Content-Length. */
    LARGE_FIXED,
    /** The same in chunks of 16 KiB. */
    LARGE_CHUNKED;

    private static final int BYTES_BETWEEN_CUTS = 13;

    public List<Message> messages() {
        return switch (this) {
            case MIX -> BrowserMix.generate();
            case SPLIT -> cuts(BROWSER.read());
            case EVENTS, LARGE_FIXED, LARGE_CHUNKED -> BROWSER.messages();
            default -> List.of(Message.whole(read()));
        };
    }

    /** The body of a workload that has one of many pieces. */
    public Body body() {
        return switch (this) {
            case EVENTS -> Body.events();
            case LARGE_FIXED, LARGE_CHUNKED -> Body.mebibyte(this == LARGE_CHUNKED);
            default -> throw new IllegalStateException(this + " has only whole messages");
        };
    }

    private static List<Message> cuts(String text) {
        return IntStream.iterate(BYTES_BETWEEN_CUTS, cut -> cut < text.length(), cut -> cut + BYTES_BETWEEN_CUTS)
                .mapToObj(cut -> new Message(text, cut))
                .toList();
    }

    private String read() {
        String file = this + ".http";
        try (InputStream in = requireNonNull(Workload.class.getResourceAsStream(file), file)) {
            return new String(in.readAllBytes(), ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
