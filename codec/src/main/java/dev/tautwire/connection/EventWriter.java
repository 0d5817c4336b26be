package dev.tautwire.connection;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.OutgoingHeads;
import dev.tautwire.connection.internal.Policy;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.OutgoingFraming;
import dev.tautwire.wire.internal.OutgoingLeniencies;
import dev.tautwire.wire.message.Headers;
import dev.tautwire.wire.message.Version;
import java.nio.ByteBuffer;
import java.util.List;

/** The sending half of a {@link Connection}: turns this side's events into bytes. */
final class EventWriter {
    private final Role role;
    private final Exchange exchange;
    private final Http1Config config;
    /** For responses. */
    private final Policy policy;

    private final HeadWriter writer = new HeadWriter();
    private final BodyEncoder body = new BodyEncoder();
    private boolean hasBody;

    EventWriter(Role role, Exchange exchange, Http1Config config) {
        this.role = role;
        this.exchange = exchange;
        this.config = config;
        policy = Policy.of(config, Policy.Shape.SANS_IO_SERVER);
    }

    List<ByteBuffer> write(Event event) {
        if (event instanceof Event.Data data) {
            return data(data);
        } else if (event instanceof Event.EndOfMessage end) {
            return end(end.trailers());
        } else if (event instanceof Event.Request request) {
            return request(request);
        } else if (event instanceof Event.Response response) {
            return response(response.status(), response.reason(), response.version(), response.headers());
        } else if (event instanceof Event.InformationalResponse response) {
            return response(response.status(), response.reason(), response.version(), response.headers());
        }
        require(event instanceof Event.ConnectionClosed, "this event is only ever received");
        exchange.close(role);
        return List.of();
    }

    private List<ByteBuffer> request(Event.Request request) {
        require(role == Role.CLIENT && exchange.state(role) == State.IDLE, "a request cannot be sent now");
        request.headers()
                .writeTo(writer.startRequest(
                        request.method(), request.target(), request.version().minor(), config.requestLeniencies()));
        if (config.validateHost()) {
            writer.requireHost();
        }
        OutgoingHeads.completeRequest(exchange, writer, body, OutgoingFraming.UNKNOWN_LENGTH);
        hasBody = true;
        return finishHead();
    }

    private List<ByteBuffer> response(int status, String reason, Version version, Headers headers) {
        State state = exchange.state(role);
        require(
                role == Role.SERVER && (state == State.SEND_RESPONSE || state == State.IDLE),
                "a response cannot be sent now");
        headers.writeTo(writer.startResponse(status, reason, version.minor()));
        hasBody = OutgoingHeads.completeResponse(exchange, writer, body, OutgoingFraming.UNKNOWN_LENGTH, policy);
        return OutgoingHeads.isWithheld(exchange, writer.response(), policy) ? List.of() : finishHead();
    }

    private List<ByteBuffer> finishHead() {
        writer.finish();
        return List.of(ByteBuffer.wrap(writer.toByteArray()));
    }

    private List<ByteBuffer> data(Event.Data data) {
        require(exchange.isSendingBody(role), "data needs a head before it");
        if (role == Role.CLIENT && data.body().length() > 0) {
            exchange.requestData();
        }
        return hasBody ? body.encode(data.body().buffer()) : List.of();
    }

    private List<ByteBuffer> end(Headers trailers) {
        require(exchange.isSendingBody(role), "an end needs a head before it");
        List<ByteBuffer> bytes = hasBody
                ? body.encodeEnd(trailers.writeTo(writer.startTrailers(OutgoingLeniencies.of(role, config))))
                : List.of();
        exchange.endOfMessage(role);
        return bytes;
    }

    private void require(boolean allowed, String otherwise) {
        if (!allowed) {
            throw new LocalProtocolException(
                    Violation.OUT_OF_TURN, otherwise + "; the " + role + " is in state " + exchange.state(role));
        }
    }
}
