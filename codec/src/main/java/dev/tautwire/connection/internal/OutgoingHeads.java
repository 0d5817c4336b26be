package dev.tautwire.connection.internal;

import static dev.tautwire.wire.head.KnownField.CONNECTION;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.ResponseHead;
import dev.tautwire.wire.internal.OutgoingFraming;

/**
 * Completes a head that is in a {@link HeadWriter} with the framing and Connection fields that its exchange calls for,
 * then tells the exchange and starts the body. If it throws {@link LocalProtocolException}, the exchange is unchanged.
 */
public final class OutgoingHeads {
    private OutgoingHeads() {}

    /** Completes a request, whose body has a length as {@link OutgoingFraming} takes it. */
    public static void completeRequest(Exchange exchange, HeadWriter writer, BodyEncoder body, long length) {
        OutgoingFraming.frameRequest(writer, body, length);
        exchange.request(writer.request());
    }

    /**
     * Completes a response, whose body has a length as {@link OutgoingFraming} takes it.
     *
     * @return false if the response cannot have a body, whatever the application supplies
     */
    public static boolean completeResponse(
            Exchange exchange, HeadWriter writer, BodyEncoder body, long length, Http1Config config) {
        ResponseHead head = writer.respondingTo(exchange.framingMethod()).response();
        boolean hasBody = OutgoingFraming.frameResponse(writer, body, length, exchange.requestMinorVersion());
        if (head.isInterim() || head.switchesProtocol()) {
            exchange.response(head);
            return false;
        }
        if (exchange.isConnect() && !config.keepAliveAfterRefusedConnect()) {
            // The bytes behind it may have been meant for the tunnel, and must not be read as a request.
            exchange.disableKeepAlive();
        }
        boolean saysClose = head.saysClose();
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

    /** Whether a completed response must not be sent: HTTP/1.0 would take 1xx as final. RFC 9110 section 15.2. */
    public static boolean isWithheld(Exchange exchange, ResponseHead head) {
        return head.isInterim() && exchange.requestMinorVersion() == 0;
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
            writer.name(CONNECTION).value("close");
        } else if (exchange.requestMinorVersion() == 0 && !fields.hasToken(CONNECTION, "keep-alive")) {
            writer.name(CONNECTION).value("keep-alive");
        }
    }
}
