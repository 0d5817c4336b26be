package dev.tautwire.netty.internal.server;

import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.connection.internal.ServerState;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.InliningBarrier;
import dev.tautwire.netty.internal.ServerEvents;
import dev.tautwire.netty.internal.decode.BodyReader;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
import dev.tautwire.netty.internal.report.InputAudit;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns bytes into requests, one message a step, and reports each to the state. It calls no handler. */
final class RequestDecoder {

    private final DecoderOptions options;
    private final ServerState state;
    private final HeadReader<RequestParser> heads;

    /** Null unless violations are reported. */
    final @Nullable InputAudit audit;

    // Made for the first body: many connections never carry one.
    private @Nullable BodyReader body;
    private boolean bodyBegun;
    private @Nullable Set<Leniency> leniencies;
    private @Nullable RefusalEvent refusal;

    RequestDecoder(DecoderOptions options, ServerState state) {
        this.options = options;
        this.state = state;
        this.audit = InputAudit.of(state.policy(), Role.CLIENT);
        this.heads = HeadReader.ofRequests(options.config());
    }

    /** The next head; or null if it has not arrived, or is refused. */
    @Nullable
    DefaultHttpRequest readHead(ByteBuf in) {
        return HeadCall.decode(this, in);
    }

    @SuppressWarnings("serial")
    private static final class HeadCall extends InliningBarrier {
        static @Nullable DefaultHttpRequest decode(RequestDecoder decoder, ByteBuf in) {
            return decoder.decodeHead(in);
        }
    }

    private @Nullable DefaultHttpRequest decodeHead(ByteBuf in) {
        RequestParser parser = heads.parser();
        int length = heads.read(parser, in);
        if (length == HeadParser.PARTIAL) {
            state.setFreshInput(false);
            if (parser.hasBegun()) {
                state.headBegun();
            }
            return null;
        }
        DefaultHttpRequest request =
                length == HeadParser.ERROR ? malformedHead(parser, parser.error(), in) : acceptHead(parser, length, in);
        if (audit != null) {
            audit.head(parser, length, in, "GET", request);
        }
        return request;
    }

    private @Nullable DefaultHttpRequest acceptHead(RequestParser parser, int length, ByteBuf in) {
        DefaultHttpRequest request;
        try {
            request = RequestMessages.of(parser.head(), options);
            startBody(parser.head(), length);
        } catch (RemoteProtocolException fault) {
            return malformedHead(parser, fault, in.slice(in.readerIndex() - length, length));
        }
        note(parser.leniencies());
        state.setFreshInput(in.isReadable());
        state.headRead(parser.head());
        return request;
    }

    private void startBody(RequestHead head, int headLength) {
        if (head.bodyLength() != 0) {
            if (body == null) {
                body = new BodyReader(options, state.policy(), Role.CLIENT);
            }
            body.start(head, headLength);
            bodyBegun = false;
        }
    }

    /** Whether {@link #readHead} would give a message now. Nothing is consumed. */
    boolean holdsRequest(ByteBuf in) {
        int length = heads.peek(in);
        return length > 0 || (length == HeadParser.ERROR && state.policy().deliversMalformed);
    }

    /** The next piece of the body, which the caller owns; or null if it has not arrived, or is refused. */
    @Nullable
    HttpContent readBody(ByteBuf in) {
        BodyReader reader = Objects.requireNonNull(body);
        int before = in.readableBytes();

        HttpContent piece;
        try {
            piece = audit == null ? reader.read(in) : audit.read(reader, in);
        } catch (RemoteProtocolException fault) {
            return malformedBody(fault);
        }

        state.setFreshInput(in.isReadable() && in.readableBytes() < before);
        if (piece != null) {
            bodyBegun = true;
            state.bodyRead();
            if (reader.isDone()) {
                endBody(reader.takeLeniencies());
            }
        }
        return piece;
    }

    private void endBody(Set<Leniency> needed) {
        if (audit != null) {
            audit.bodyEnded(needed);
        }
        note(needed);
        state.requestEnded();
    }

    /** Call before {@link #endOfInput}, if the peer is still there to be refused. */
    void auditEndOfInput() {
        if (audit != null && (state.isReadingBody() || state.isInsideHead())) {
            audit.cutOff(
                    state.isInsideHead() ? Violation.INCOMPLETE_HEAD : Violation.INCOMPLETE_BODY, InputAudit.ANY_END);
        }
    }

    boolean isRestOfBody(int bytes) {
        return body != null && body.endsAfter(bytes);
    }

    /** Whether any of the current body has been delivered. */
    boolean hasBodyBegun() {
        return bodyBegun;
    }

    /** No more input will come, and all that could be decoded has been. Returns a failed head to deliver, if any. */
    @Nullable
    DefaultHttpRequest endOfInput(ByteBuf undecoded) {
        DefaultHttpRequest cutOff = null;
        if (state.policy().refusesCutOffMessage) {
            refuseIfCutOff(undecoded);
        } else if (state.isReadingBody()) {
            state.requestFailed();
        } else if (state.isInsideHead() && heads.parser().hasStartLine()) {
            cutOff = RequestMessages.cutOffHead(heads.parser(), options, undecoded);
            state.headUnreadable(heads.parser());
            state.requestFailed();
        }
        state.stopReading();
        return cutOff;
    }

    private void refuseIfCutOff(ByteBuf undecoded) {
        try {
            if (state.isReadingBody()) {
                Objects.requireNonNull(body).endOfInput();
            } else if (state.isInsideHead()) {
                refusePartialHead(
                        RemoteProtocolException.inRequest(Violation.INCOMPLETE_HEAD, undecoded.readableBytes()),
                        undecoded);
            }
        } catch (RemoteProtocolException fault) {
            refuse(ServerEvents.get().refusal(fault));
        }
    }

    /** Refuses a request for a reason that is not in its bytes. */
    void refuse(Violation kind, ByteBuf undecoded) {
        RemoteProtocolException fault = RemoteProtocolException.inRequest(kind, -1);
        if (state.isInsideHead()) {
            refusePartialHead(fault, undecoded);
            return;
        }
        if (state.latestExchange() == null) {
            state.headUnreadable(null);
        }
        refuse(ServerEvents.get().refusal(fault));
    }

    private void refusePartialHead(RemoteProtocolException fault, ByteBuf in) {
        RequestParser parser = heads.parser();
        state.headUnreadable(parser);
        refuse(RequestMessages.refusal(parser, options, fault, in));
    }

    private void refuse(RefusalEvent event) {
        refusal = event;
        state.requestRefused();
    }

    /** Why the latest request was refused. */
    RefusalEvent refusal() {
        return Objects.requireNonNull(refusal);
    }

    boolean hasLeniencies() {
        return leniencies != null;
    }

    /** Hands over the leniencies that the last head or body needed. */
    Set<Leniency> takeLeniencies() {
        Set<Leniency> taken = Objects.requireNonNull(leniencies);
        leniencies = null;
        return taken;
    }

    private void note(Set<Leniency> needed) {
        if (!needed.isEmpty()) {
            leniencies = needed;
            if (needed.contains(Leniency.TRANSFER_ENCODING_WITH_CONTENT_LENGTH)) {
                // RFC 9112 section 6.1 demands the close, even where closing is otherwise left to the application.
                state.report(Fact.KEEP_ALIVE_DISABLED);
            }
        }
    }

    /** Drops a partial head. */
    void reset() {
        heads.reset();
    }

    private @Nullable DefaultHttpRequest malformedHead(
            RequestParser parser, RemoteProtocolException fault, ByteBuf in) {
        state.headUnreadable(parser);
        if (!state.policy().deliversMalformed) {
            refuse(RequestMessages.refusal(parser, options, fault, in));
            return null;
        }
        state.requestFailed();
        return RequestMessages.failedHead(parser, options, fault, in);
    }

    private @Nullable HttpContent malformedBody(RemoteProtocolException fault) {

        if (!state.policy().deliversMalformed) {
            refuse(ServerEvents.get().refusal(fault));
            return null;
        }
        state.requestFailed();
        return Objects.requireNonNull(body).failedPiece(fault);
    }
}
