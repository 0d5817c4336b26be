package dev.tautwire.connection;

import static dev.tautwire.wire.head.KnownField.CONNECTION;
import static dev.tautwire.wire.head.KnownField.CONTENT_LENGTH;
import static dev.tautwire.wire.head.KnownField.TRANSFER_ENCODING;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.ResponseHead;

/**
 * Completes a head that is in a {@link HeadWriter} with the framing and Connection fields that its exchange calls for,
 * then tells the exchange and starts the body. If it throws {@link LocalProtocolException}, the exchange is unchanged.
 */
public final class OutgoingHeads {
    /** The length of a body that will be streamed. */
    public static final long UNKNOWN_LENGTH = -1;

    private OutgoingHeads() {}

    /**
     * Completes a request.
     *
     * @param knownLength the length of the whole body, or {@link #UNKNOWN_LENGTH}
     */
    public static void completeRequest(
            Exchange exchange, HeadWriter writer, BodyEncoder body, long knownLength, Http1Config config) {
        RequestHead head = writer.request();
        if (config.validateHost()) {
            writer.requireHost();
        }
        if (!declaresFraming(head)) {
            if (knownLength > 0 || (knownLength == 0 && anticipatesBody(head.method()))) {
                writer.field("content-length", knownLength);
            } else if (knownLength == UNKNOWN_LENGTH) {
                writer.field("transfer-encoding", "chunked");
            }
        }
        startBody(body, writer.frame(), knownLength);
        exchange.request(head);
    }

    /**
     * Completes a response.
     *
     * @param knownLength the length of the whole body, or {@link #UNKNOWN_LENGTH}
     * @return false if the response cannot have a body, whatever the application supplies
     */
    public static boolean completeResponse(
            Exchange exchange, HeadWriter writer, BodyEncoder body, long knownLength, Http1Config config) {
        ResponseHead head = writer.respondingTo(exchange.framingMethod()).response();
        boolean hasBody = !head.isBodiless() && head.status() != 205;
        boolean saysClose = head.saysClose();
        declareFraming(exchange, writer, knownLength, saysClose);
        long length = writer.frame();
        startBody(body, length, hasBody ? knownLength : 0);
        if (head.isInterim() || head.switchesProtocol()) {
            exchange.response(head);
            return false;
        }
        declarePersistence(exchange, writer, saysClose);
        if (config.dateField()) {
            writer.date();
        }
        exchange.response(head);
        if (saysClose) {
            exchange.abandonRequest();
        }
        return hasBody;
    }

    private static void startBody(BodyEncoder body, long length, long knownLength) {
        body.start(length);
        if (knownLength != UNKNOWN_LENGTH && knownLength != length) {
            // Found now, a wrong length is refused while nothing has been sent.
            body.account(knownLength, true);
        }
    }

    private static void declareFraming(Exchange exchange, HeadWriter writer, long knownLength, boolean saysClose) {
        ResponseHead head = writer.response();
        int status = head.status();
        // RFC 9110 sections 8.6 and 15.3.6, and RFC 9112 section 6.1.
        if (status < 200 || status == 204 || status == 205 || head.switchesProtocol()) {
            writer.remove(CONTENT_LENGTH).remove(TRANSFER_ENCODING);
            if (status == 205 && !head.switchesProtocol()) {
                writer.field("content-length", 0);
            }
            return;
        }
        boolean chunksUnderstood = exchange.requestMinorVersion() > 0 && head.minorVersion() > 0;
        if (!chunksUnderstood && head.fields().contains(TRANSFER_ENCODING)) {
            withdrawChunked(writer, head.fields());
        }
        if (declaresFraming(head) || status == 304 || (head.isBodiless() && knownLength == 0)) {
            return;
        }
        if (knownLength != UNKNOWN_LENGTH) {
            writer.field("content-length", knownLength);
        } else if (chunksUnderstood && !saysClose) {
            writer.field("transfer-encoding", "chunked");
        }
    }

    /** Chunking is ours to leave out, but any other coding has been applied to the body already. */
    private static void withdrawChunked(HeadWriter writer, Fields fields) {
        if (!fields.getAll(TRANSFER_ENCODING.fieldName()).stream().allMatch("chunked"::equalsIgnoreCase)) {
            throw new LocalProtocolException(Violation.INVALID_TRANSFER_ENCODING, "HTTP/1.0 has no transfer codings");
        }
        writer.remove(TRANSFER_ENCODING).remove(CONTENT_LENGTH);
    }

    /** RFC 9112 section 9.3, and appendix C.2.2 for HTTP/1.0. */
    private static void declarePersistence(Exchange exchange, HeadWriter writer, boolean saysClose) {
        if (saysClose) {
            return;
        }
        ResponseHead head = writer.response();
        Fields fields = head.fields();
        if (!exchange.survivesFinalResponse() || head.bodyLength() == Head.UNTIL_CLOSE) {
            if (fields.hasToken(CONNECTION, "keep-alive")) {
                writer.remove(CONNECTION);
            }
            writer.field("connection", "close");
        } else if (exchange.requestMinorVersion() == 0 && !fields.hasToken(CONNECTION, "keep-alive")) {
            writer.field("connection", "keep-alive");
        }
    }

    private static boolean declaresFraming(Head head) {
        return head.fields().contains(CONTENT_LENGTH) || head.fields().contains(TRANSFER_ENCODING);
    }

    /** RFC 9110 section 8.6: these say so even when their content is empty. */
    private static boolean anticipatesBody(String method) {
        return method.equals("POST") || method.equals("PUT") || method.equals("PATCH");
    }
}
