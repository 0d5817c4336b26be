package dev.tautwire.wire.head;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.internal.Tolerance;

/** Parses the trailer section of a chunked body, RFC 9112 section 7.1.2. Its lines always end in CRLF. */
final class TrailerParser extends HeadParser {
    /** What frames or routes a message cannot be changed after its body. RFC 9110 section 6.5.1. */
    private static final KnownField[] FRAMING = {
        KnownField.CONTENT_LENGTH, KnownField.TRANSFER_ENCODING, KnownField.TRAILER
    };

    private static final KnownField[] ROUTING = {
        KnownField.TE,
        KnownField.EXPECT,
        KnownField.CONNECTION,
        KnownField.PROXY_CONNECTION,
        KnownField.KEEP_ALIVE,
        KnownField.UPGRADE,
        KnownField.HOST,
        KnownField.FORWARDED,
        KnownField.X_FORWARDED_FOR,
        KnownField.X_FORWARDED_HOST,
        KnownField.X_FORWARDED_PORT,
        KnownField.X_FORWARDED_PROTO,
        KnownField.X_REAL_IP
    };

    /** For trailers that {@code sender} sends. */
    TrailerParser(Http1Config config, Role sender) {
        super(config, sender, false);
    }

    @Override
    void begin() {
        fieldLines.start(0);
    }

    @Override
    int resume(byte[] bytes, int base, int to) {
        int end = fieldLines.parse(bytes, base, to);
        if (end != PARTIAL) {
            dropHeadOnlyFields(fields, tolerance);
        }
        return end;
    }

    static void dropHeadOnlyFields(Fields trailers, Tolerance tolerance) {
        for (KnownField field : FRAMING) {
            if (trailers.contains(field)) {
                trailers.remove(field, 0);
            }
        }
        for (KnownField field : ROUTING) {
            if (trailers.contains(field) && !tolerance.tryUse(Leniency.ROUTING_FIELDS_IN_TRAILERS)) {
                trailers.remove(field, 0);
            }
        }
    }
}
