package dev.tautwire.connection;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.OutgoingLeniencies;
import dev.tautwire.wire.message.Body;
import dev.tautwire.wire.message.Headers;
import dev.tautwire.wire.message.Version;
import java.util.Objects;

/**
 * What a {@link Connection} receives and sends. Events are immutable; building an invalid one throws {@link
 * LocalProtocolException}.
 */
public sealed interface Event {
    /** The head of a request. */
    record Request(String method, String target, Version version, Headers headers) implements Event {
        /** Validates the request line. The form of the target is checked later, when it is sent. */
        public Request {
            new HeadWriter().startRequest(method, target, version.minor(), OutgoingLeniencies.AS_WRITTEN);
            Objects.requireNonNull(headers, "headers");
        }

        /** An HTTP/1.1 request. */
        public Request(String method, String target, Headers headers) {
            this(method, target, Version.HTTP_1_1, headers);
        }
    }

    /** A response with status 100 to 199. No data or end follows it. */
    record InformationalResponse(int status, String reason, Version version, Headers headers) implements Event {
        /** Checks the status line. */
        public InformationalResponse {
            checkResponse(status < 200, status, reason, version, headers);
        }

        /** An HTTP/1.1 response with the customary reason. */
        public InformationalResponse(int status, Headers headers) {
            this(status, HeadWriter.customaryReason(status), Version.HTTP_1_1, headers);
        }
    }

    /** The head of a final response, with status 200 to 999. */
    record Response(int status, String reason, Version version, Headers headers) implements Event {
        /** Checks the status line. */
        public Response {
            checkResponse(status >= 200, status, reason, version, headers);
        }

        /** An HTTP/1.1 response with the customary reason. */
        public Response(int status, Headers headers) {
            this(status, HeadWriter.customaryReason(status), Version.HTTP_1_1, headers);
        }
    }

    /** A piece of a body. The flags say whether it begins and ends a received chunk. Sending ignores them. */
    record Data(Body body, boolean chunkStart, boolean chunkEnd) implements Event {
        /** Checks that there is a body. */
        public Data {
            Objects.requireNonNull(body, "body");
        }

        /** A piece to send. */
        public Data(Body body) {
            this(body, false, false);
        }
    }

    /** The end of a request or of a final response, with or without a body. */
    record EndOfMessage(Headers trailers) implements Event {
        /** Checks that there are trailers, if only empty ones. */
        public EndOfMessage {
            Objects.requireNonNull(trailers, "trailers");
        }

        /** Without trailers. */
        public EndOfMessage() {
            this(Headers.EMPTY);
        }
    }

    /** The sender has closed its side of the connection. */
    record ConnectionClosed() implements Event {}

    /** More input is needed before there is an event. This event cannot be sent. */
    record NeedData() implements Event {}

    /**
     * Stop reading. Either the next request is waiting for {@link Connection#startNextCycle()}, or the protocol has
     * switched or may be about to. This event cannot be sent.
     */
    record Paused() implements Event {}

    private static void checkResponse(boolean rightClass, int status, String reason, Version version, Headers headers) {
        if (!rightClass) {
            throw new LocalProtocolException(Violation.INVALID_STATUS, "1xx is informational, and no other status is");
        }
        new HeadWriter().startResponse(status, reason, version.minor());
        Objects.requireNonNull(headers, "headers");
    }
}
