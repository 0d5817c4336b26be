package dev.tautwire.connection.internal;

import static dev.tautwire.wire.head.KnownField.CONNECTION;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.ResponseHead;
import dev.tautwire.wire.internal.HeadAccess;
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
        OutgoingFraming.frameRequestAsWritten(writer, body);
        exchange.request(writer.request());
    }

    /**
     * Completes a response, whose body has a length as {@link OutgoingFraming} takes it.
     *
     * @return false if the response cannot have a body, whatever the application supplies
     */
    public static boolean completeResponse(
            Exchange exchange, HeadWriter writer, BodyEncoder body, long length, Policy policy) {
        ResponseHead head = writer.respondingTo(exchange.framingMethod()).response();
        boolean hasBody = policy.framesMessages
                ? OutgoingFraming.frameResponse(writer, body, length, exchange.requestMinorVersion())
                : OutgoingFraming.frameResponseAsWritten(writer, body);
        if (head.isInterim() || head.switchesProtocol()) {
            exchange.response(head, policy);
            // The stock encoder sends what is written before the end of the answer to a CONNECT.
            return hasBody && exchange.isSendingBody(Role.SERVER);
        }
        if (head.bodyLength() == Head.UNTIL_CLOSE && policy.closesAfterUnframedBody) {
            exchange.demandClose();
        }
        boolean managed = policy.addsConnectionField || exchange.isCloseDemanded();
        boolean saysClose = managed && head.saysClose();
        if (managed && !saysClose) {
            declarePersistence(exchange, writer, policy);
        }
        if (policy.addsDate) {
            writer.date();
        }
        if (!policy.framesMessages) {
            // Again, since adding a field makes the writer check the framing anew.
            HeadAccess.get().assumeFraming(writer, head.bodyLength());
        }
        exchange.response(head);
        if (saysClose) {
            exchange.abandonRequest();
        }
        return hasBody;
    }

    /** Whether a completed response must not be sent. */
    public static boolean isWithheld(Exchange exchange, ResponseHead head, Policy policy) {
        return policy.withholdsInterimFromHttp10 && head.isInterim() && exchange.requestMinorVersion() == 0;
    }

    /** RFC 9112 section 9.3, and appendix C.2.2 for HTTP/1.0. */
    private static void declarePersistence(Exchange exchange, HeadWriter writer, Policy policy) {
        ResponseHead head = writer.response();
        Fields fields = head.fields();
        // The bytes behind a refused CONNECT may have been meant for the tunnel, and must not be read as a request.
        boolean refusesConnect = exchange.isConnect() && policy.closesAfterRefusedConnect;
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
