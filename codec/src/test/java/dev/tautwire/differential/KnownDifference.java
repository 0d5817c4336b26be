package dev.tautwire.differential;

import dev.tautwire.traffic.Traffic;
import dev.tautwire.wire.Role;
import java.util.List;
import java.util.regex.Pattern;

/** Where a rival frames a message otherwise than we do, and RFC 9112 is on our side. docs/guarantees.md lists them. */
enum KnownDifference {
    /** Netty reads eight bytes of body, as an obsolete WebSocket draft had it. With no framing field there is none. */
    HIXIE_76_KEYS(
            Rival.NETTY,
            "(?i)\\A\\s*GET (?=(?:.+\r\n)+Sec-WebSocket-Key1:)(?=(?:.+\r\n)+Sec-WebSocket-Key2:)",
            "GET / HTTP/1.1\r\nHost: a\r\nSec-WebSocket-Key1: 1\r\nSec-WebSocket-Key2: 2\r\n\r\n12345678"),
    /** Jetty takes the end of the input after the last chunk or a trailer for the end of the message. The final CRLF is missing. */
    INPUT_ENDS_AFTER_LAST_CHUNK(
            Rival.JETTY,
            "\n0+(?:;.*)?\r\n(?:.+\r\n)*\r?\\z",
            "POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n");

    final Rival rival;
    private final Pattern sign;
    private final String example;

    KnownDifference(Rival rival, String sign, String example) {
        this.rival = rival;
        this.sign = Pattern.compile(sign.replace(".", "[^\r\n]"));
        this.example = example;
    }

    Traffic example() {
        return new Traffic(example.startsWith("HTTP") ? Role.SERVER : Role.CLIENT, List.of("GET"), example);
    }

    /** Whether this is about the message that the text begins with. */
    boolean explains(Rival other, String text) {
        return other == rival && sign.matcher(text).find();
    }
}
