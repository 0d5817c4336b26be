package dev.tautwire.connection;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.scan.ByteQueue;
import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyDecoder;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseHead;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.StartLineParser;
import dev.tautwire.wire.internal.HeadRules;
import dev.tautwire.wire.internal.StatusLines;
import dev.tautwire.wire.internal.Tolerance;
import dev.tautwire.wire.message.Body;
import dev.tautwire.wire.message.Headers;
import dev.tautwire.wire.message.Version;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The receiving half of a {@link Connection}: turns buffered bytes into the peer's events. */
final class EventReader {
    private static final Event NEED_DATA = new Event.NeedData();
    private static final Event PAUSED = new Event.Paused();

    final ByteQueue buffered = new ByteQueue();
    final Set<Leniency> leniencies = EnumSet.noneOf(Leniency.class);
    boolean inputEnded;

    @Nullable
    Version peerVersion;

    private final Role peer;
    private final Exchange exchange;
    private final StartLineParser parser;
    private final BodyDecoder body;

    private boolean chunked;
    private boolean atChunkStart;
    private boolean unrequested;

    EventReader(Role peer, Exchange exchange, Http1Config config) {
        this.peer = peer;
        this.exchange = exchange;
        this.parser = peer == Role.CLIENT ? new RequestParser(config) : new ResponseParser(config);
        this.body = new BodyDecoder(config, peer);
    }

    Event next() {
        if (unrequested) {
            throw fault(Violation.UNREQUESTED_RESPONSE, 0);
        }
        return switch (exchange.state(peer)) {
            case IDLE -> peer == Role.CLIENT ? readHead() : betweenMessages();
            case SEND_RESPONSE -> readHead();
            case SEND_BODY -> readBody();
            case DONE -> (peer == Role.CLIENT && !buffered.isEmpty()) ? PAUSED : betweenMessages();
            case MUST_CLOSE, CLOSED -> betweenMessages();
            case MIGHT_SWITCH_PROTOCOL, SWITCHED_PROTOCOL -> PAUSED;
            case ERROR -> throw fault(Violation.OUT_OF_TURN, -1);
        };
    }

    /** Notes a response that is here before its request is sent, and so cannot be the answer to it. */
    void beforeRequest() {
        unrequested |= holdsMessage();
    }

    /** No message is due. After a last request, more input is dropped (RFC 9112 section 9.6); a server has no excuse. */
    private Event betweenMessages() {
        if (peer == Role.SERVER && holdsMessage()) {
            throw fault(Violation.UNREQUESTED_RESPONSE, 0);
        }
        buffered.consume(buffered.size());
        return inputEnded ? closed() : NEED_DATA;
    }

    private boolean holdsMessage() {
        return HeadRules.holdsMessage(ByteSource.ARRAY, buffered.array(), buffered.start(), buffered.end());
    }

    private Event closed() {
        exchange.close(peer);
        return new Event.ConnectionClosed();
    }

    private Event readHead() {
        if (parser instanceof ResponseParser responses) {
            responses.respondingTo(exchange.framingMethod());
        }
        int length = parser.parse(buffered.array(), buffered.start(), buffered.end());
        if (length == HeadParser.ERROR) {
            throw unreadable(parser.error());
        }
        if (length == HeadParser.PARTIAL) {
            return inputEnded ? endedBeforeHead() : NEED_DATA;
        }
        Head head = parser.head();
        Event event = head instanceof RequestHead request ? request(request) : response((ResponseHead) head);
        peerVersion = Version.of(head);
        leniencies.addAll(parser.leniencies());
        chunked = head.bodyLength() == Head.CHUNKED;
        body.start(head.bodyLength(), length);
        buffered.consume(length);
        return event;
    }

    private Event endedBeforeHead() {
        if (parser.hasBegun()) {
            throw unreadable(fault(Violation.INCOMPLETE_HEAD, buffered.size()));
        }
        if (peer == Role.SERVER) {
            throw fault(Violation.MISSING_RESPONSE, -1);
        }
        return closed();
    }

    /** The answer to a malformed HEAD has no body either. */
    private RemoteProtocolException unreadable(RemoteProtocolException fault) {
        if (parser instanceof RequestParser requests) {
            exchange.noteMethodOf(requests);
        }
        return fault;
    }

    private Event request(RequestHead head) {
        exchange.request(head);
        return new Event.Request(head.method(), head.target(), Version.of(head), Headers.copyOf(head.fields()));
    }

    private Event response(ResponseHead head) {
        StatusLines.requireStatus(head.status());
        exchange.response(head);
        Headers headers = Headers.copyOf(head.fields());
        return head.status() < 200
                ? new Event.InformationalResponse(head.status(), head.reason(), Version.of(head), headers)
                : new Event.Response(head.status(), head.reason(), Version.of(head), headers);
    }

    private Event readBody() {
        if (body.dataRemaining() == 0) {
            buffered.consume(body.readFraming(ByteSource.ARRAY, buffered.array(), buffered.start(), buffered.end()));
            atChunkStart = true;
        }
        int count = (int) Math.min(body.dataRemaining(), buffered.size());
        if (count > 0) {
            return data(count);
        }
        if (inputEnded) {
            body.endOfInput();
        }
        if (!body.isDone()) {
            return NEED_DATA;
        }
        exchange.endOfMessage(peer);
        leniencies.addAll(body.leniencies());
        return new Event.EndOfMessage(Headers.copyOf(body.takeTrailers()));
    }

    private Event data(int count) {
        body.dataTaken(count);
        if (peer == Role.CLIENT) {
            exchange.requestData();
        }
        Body piece = Body.wrap(ByteBuffer.wrap(buffered.peek(count)));
        buffered.consume(count);
        boolean chunkStart = chunked && atChunkStart;
        atChunkStart = false;
        return new Event.Data(piece, chunkStart, chunked && body.dataRemaining() == 0);
    }

    private RemoteProtocolException fault(Violation kind, long offset) {
        return new Tolerance(peer).fault(kind, offset);
    }
}
