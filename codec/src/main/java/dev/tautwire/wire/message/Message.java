package dev.tautwire.wire.message;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.OutgoingLeniencies;
import java.util.Objects;

/** A whole request or response. Building an invalid one throws {@link LocalProtocolException}. */
public sealed interface Message {
    /** The protocol version. */
    Version version();

    /** The fields of the head. */
    Headers headers();

    /** The body, without any chunk framing. */
    Body body();

    /** The fields that follow a chunked body. */
    Headers trailers();

    /** A whole request. */
    record Request(String method, String target, Version version, Headers headers, Body body, Headers trailers)
            implements Message {
        /** Validates the request line. The form of the target is checked later, when it is sent. */
        public Request {
            new HeadWriter().startRequest(method, target, version.minor(), OutgoingLeniencies.AS_WRITTEN);
            requireParts(headers, body, trailers);
        }

        /** An HTTP/1.1 request without trailers. */
        public Request(String method, String target, Headers headers, Body body) {
            this(method, target, Version.HTTP_1_1, headers, body, Headers.EMPTY);
        }
    }

    /** A whole response. */
    record Response(int status, String reason, Version version, Headers headers, Body body, Headers trailers)
            implements Message {
        /** Checks the status line. */
        public Response {
            new HeadWriter().startResponse(status, reason, version.minor());
            requireParts(headers, body, trailers);
        }

        /** An HTTP/1.1 response with the customary reason, and without trailers. */
        public Response(int status, Headers headers, Body body) {
            this(status, HeadWriter.customaryReason(status), Version.HTTP_1_1, headers, body, Headers.EMPTY);
        }
    }

    private static void requireParts(Headers headers, Body body, Headers trailers) {
        Objects.requireNonNull(headers, "headers");
        Objects.requireNonNull(body, "body");
        Objects.requireNonNull(trailers, "trailers");
    }
}
