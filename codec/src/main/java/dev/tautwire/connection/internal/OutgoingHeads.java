package dev.tautwire.connection.internal;

import static dev.tautwire.wire.head.KnownField.CONNECTION;
import static dev.tautwire.wire.head.KnownField.TRANSFER_ENCODING;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.RequestHead;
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

    /** Completes a request with the framing that it was written with. */
    public static void completeRequestAsWritten(Exchange exchange, HeadWriter writer, BodyEncoder body) {
        RequestHead head = writer.request();
        OutgoingFraming.collapseRepeatedChunked(writer, head.fields());
        OutgoingFraming.frameAsWritten(writer, head, body);
        exchange.request(head);
    }

    /**
     * Completes a response, whose body has a length as {@link OutgoingFraming} takes it.
     *
     * @return false if the response cannot have a body, whatever the application supplies
     */
    public static boolean completeResponse(
            Exchange exchange, HeadWriter writer, BodyEncoder body, long length, Http1Config config) {
        ResponseHead head = writer.respondingTo(exchange.framingMethod()).response();
        boolean hasBody = frame(exchange, writer, body, length, config);
        if (head.isInterim() || head.switchesProtocol()) {
            return completeWithoutBody(exchange, head, config);
        }
        boolean saysClose = config.manageConnection() && head.saysClose();
        if (config.manageConnection() && !saysClose) {
            declarePersistence(exchange, writer, config);
        }
        if (config.dateField()) {
            writer.date();
        }
        if (!config.manageFraming()) {
            // Again, since adding a field makes the writer check the framing anew.
            writer.assumeFraming(head.bodyLength());
        }
        exchange.response(head);
        if (saysClose) {
            exchange.abandonRequest();
        }
        return hasBody;
    }

    private static boolean frame(
            Exchange exchange, HeadWriter writer, BodyEncoder body, long length, Http1Config config) {
        if (config.manageFraming()) {
            return OutgoingFraming.frameResponse(writer, body, length, exchange.requestMinorVersion());
        }
        if (exchange.isConnect() && writer.response().status() == 200) {
            // The stock encoder keeps a length here, which a client ignores (RFC 9110 section 9.3.6).
            writer.remove(TRANSFER_ENCODING);
        } else {
            OutgoingFraming.setFramingByStatus(writer);
        }
        return OutgoingFraming.frameAsWritten(writer, writer.response(), body);
    }

    /** Returns whether data that is written before the message's end is sent, as the stock encoder sends a tunnel's. */
    private static boolean completeWithoutBody(Exchange exchange, ResponseHead head, Http1Config config) {
        if (head.status() >= 200 && config.parseRequestsAfterConnect()) {
            exchange.connectAcceptedInHttp();
            return !config.manageFraming();
        }
        if (head.status() == 101 && !config.manageConnection() && Exchange.staysInHttp(head)) {
            exchange.switchedWithinHttp();
            return false;
        }
        if (head.status() == 101 && !config.manageConnection() && !exchange.asksForUpgrade()) {
            exchange.assumeUpgradeOffered();
        }
        exchange.response(head);
        return false;
    }

    /** Whether a completed response must not be sent: HTTP/1.0 would take 1xx as final. RFC 9110 section 15.2. */
    public static boolean isWithheld(Exchange exchange, ResponseHead head) {
        return head.isInterim() && exchange.requestMinorVersion() == 0;
    }

    /** RFC 9112 section 9.3, and appendix C.2.2 for HTTP/1.0. */
    private static void declarePersistence(Exchange exchange, HeadWriter writer, Http1Config config) {
        ResponseHead head = writer.response();
        Fields fields = head.fields();
        // The bytes behind a refused CONNECT may have been meant for the tunnel, and must not be read as a request.
        boolean refusesConnect = exchange.isConnect() && !config.keepAliveAfterRefusedConnect();
        if (!exchange.survivesFinalResponse() || !head.keepAlive() || refusesConnect) {
            if (fields.hasToken(CONNECTION, "keep-alive")) {
                writer.remove(CONNECTION);
            }
            writer.name(CONNECTION).value("close");
        } else if (exchange.requestMinorVersion() == 0 && !fields.hasToken(CONNECTION, "keep-alive")) {
            writer.name(CONNECTION).value("keep-alive");
        }
    }
}
