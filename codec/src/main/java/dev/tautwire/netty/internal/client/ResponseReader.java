package dev.tautwire.netty.internal.client;

import dev.tautwire.connection.internal.ClientLife.Fact;
import dev.tautwire.connection.internal.ClientLife.Reading;
import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.Policy;
import dev.tautwire.netty.internal.decode.BodyReader;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
import dev.tautwire.netty.internal.report.InputAudit;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.ResponseHead;
import dev.tautwire.wire.head.ResponseParser;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns bytes into responses, one message a step, so that each is delivered before the next byte is parsed. */
final class ResponseReader {
    /** The answer to the challenge of the WebSocket draft hixie-76, which follows its 101 without a length. */
    private static final int HIXIE_ANSWER_LENGTH = 16;

    final Policy policy;

    /** Null unless violations are reported. */
    final @Nullable InputAudit audit;

    private final DecoderOptions options;
    private final ClientExchanges exchanges;
    private final HeadReader<ResponseParser> heads;
    private final BodyReader body;

    ResponseReader(DecoderOptions options, ClientExchanges exchanges) {
        this.policy = Policy.of(options.config(), Policy.Shape.CLIENT);
        this.audit = InputAudit.of(policy, Role.SERVER);
        this.options = options;
        this.exchanges = exchanges;
        this.heads = HeadReader.ofResponses(options.config());
        this.body = new BodyReader(options, policy, Role.SERVER);
    }

    boolean isBetweenResponses() {
        return exchanges.reading() == Reading.HEAD && !heads.isInsideHead();
    }

    boolean isInsideHead() {
        return exchanges.reading() == Reading.HEAD && heads.isInsideHead();
    }

    boolean isBodyDelimitedByClose() {
        return body.isDelimitedByClose();
    }

    boolean isBodyDone() {
        return body.isDone();
    }

    /**
     * The next message, which the caller owns; or null if these bytes make none.
     *
     * @throws RemoteProtocolException if the input answers no request, or is malformed and not to be delivered
     */
    @Nullable
    Object decode(ChannelHandlerContext ctx, ByteBuf in) {
        Reading reading = exchanges.reading();
        if (reading == Reading.BODY) {
            return decodeBody(ctx, in);
        } else if (reading == Reading.HEAD) {
            return decodeHead(ctx, in);
        } else if (reading == Reading.TUNNEL) {
            return in.readRetainedSlice(in.readableBytes());
        } else if (reading == Reading.SURPLUS) {
            throw RemoteProtocolException.inResponse(Violation.UNREQUESTED_RESPONSE, 0);
        }
        in.skipBytes(in.readableBytes());
        return null;
    }

    /** Takes the next input for the start of a response. */
    void reset(ByteBuf undecoded) {
        if (heads.isInsideHead()) {
            undecoded.skipBytes(undecoded.readableBytes());
        }
        heads.reset();
        exchanges.restartReading();
    }

    /**
     * Judges a body that is under way when the input ends, and returns whether it is whole.
     *
     * @param orderly whether the end may be believed to end a body that has no length
     * @throws RemoteProtocolException if the body is incomplete or may be, and that is an error
     */
    boolean endBodyAtClose(boolean orderly) {
        try {
            if (!orderly) {
                throw RemoteProtocolException.inResponse(Violation.INCOMPLETE_BODY, -1);
            }
            body.endOfInput();
        } catch (RemoteProtocolException incomplete) {
            if (policy.refusesCutOffMessage) {
                throw incomplete;
            }
            return false;
        }
        exchanges.endResponse();
        return true;
    }

    /**
     * Judges a head that is under way when the input ends. Returns a failed head to deliver, if any.
     *
     * @throws RemoteProtocolException if there is such a head, and that is an error
     */
    @Nullable
    DefaultHttpResponse endHeadAtClose(int undecodedBytes) {
        if (!isInsideHead()) {
            return null;
        }
        RemoteProtocolException fault = RemoteProtocolException.inResponse(Violation.INCOMPLETE_HEAD, undecodedBytes);
        if (policy.refusesCutOffMessage) {
            throw fault;
        }
        ResponseParser parser = heads.parser();
        return parser.hasStartLine()
                ? ResponseMessages.failedHead(parser.head(), options, fault, Unpooled.EMPTY_BUFFER)
                : null;
    }

    private @Nullable DefaultHttpResponse decodeHead(ChannelHandlerContext ctx, ByteBuf in) {
        boolean unrequested = audit != null && !exchanges.expectsResponse();
        if (unrequested && audit != null && HeadReader.holdsMessage(in)) {
            audit.unrequested();
        }
        Exchange exchange = exchanges.toAnswer(policy);
        if (exchange == null) {
            if (HeadReader.holdsMessage(in)) {
                throw RemoteProtocolException.inResponse(Violation.UNREQUESTED_RESPONSE, 0);
            }
            in.skipBytes(in.readableBytes());
            return null;
        }
        ResponseParser parser = heads.parser();
        parser.respondingTo(exchange.framingMethod());
        int length = heads.read(parser, in);
        if (length == HeadParser.PARTIAL || (length == HeadParser.ERROR && isUnendedLine(parser.error(), in))) {
            return null;
        }
        if (audit != null) {
            auditHead(audit, parser, length, in, unrequested ? null : exchange);
        }
        if (length == HeadParser.ERROR) {
            return malformedHead(parser, parser.error(), in);
        }
        Set<Leniency> leniencies = parser.leniencies();
        DefaultHttpResponse response;
        try {
            response = acceptHead(exchange, parser.head(), length, in);
        } catch (RemoteProtocolException fault) {
            return malformedHead(parser, fault, in);
        }
        HeadReader.report(ctx, leniencies);
        return response;
    }

    /** The exchange is null if no response was due. */
    private static void auditHead(
            InputAudit audit, ResponseParser parser, int length, ByteBuf in, @Nullable Exchange exchange) {
        HttpRequest request = exchange == null ? null : (HttpRequest) exchange.request;
        audit.head(parser, length, in, exchange == null ? "GET" : exchange.framingMethod(), request);
        if (exchange != null && length > 0 && parser.head().status() == 101 && !exchange.offersUpgrade()) {
            audit.add(Violation.UNREQUESTED_SWITCH, InputAudit.UNMANAGED, request);
        }
    }

    private DefaultHttpResponse acceptHead(Exchange exchange, ResponseHead head, int length, ByteBuf in) {
        DefaultHttpResponse response = ResponseMessages.of(head, options);
        if (head.status() == 101 && policy.readsHixieAnswer && isHixieHandshake(response.headers())) {
            body.start(HIXIE_ANSWER_LENGTH, length);
        } else {
            body.start(head, length);
        }
        if (exchanges.beginResponse(exchange, head, !body.isDone(), policy)) {
            judgeSurplus(in);
        }
        return response;
    }

    private static boolean isHixieHandshake(HttpHeaders headers) {
        return headers.contains(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true)
                && headers.contains(HttpHeaderNames.SEC_WEBSOCKET_ORIGIN)
                && headers.contains(HttpHeaderNames.SEC_WEBSOCKET_LOCATION)
                && !headers.contains(HttpHeaderNames.SEC_WEBSOCKET_ACCEPT);
    }

    private @Nullable DefaultHttpResponse malformedHead(
            ResponseParser parser, RemoteProtocolException fault, ByteBuf in) {
        if (!policy.deliversMalformed) {
            throw fault;
        }

        return failWith(
                ResponseMessages.failedHead(parser.hasStartLine() ? parser.head() : null, options, fault, in), in);
    }

    /** The stock decoder judges whole lines, so a few stray bytes behind the last response are no failure to it. */
    private boolean isUnendedLine(RemoteProtocolException fault, ByteBuf in) {
        if (fault.kind() != Violation.INVALID_VERSION
                || !policy.deliversMalformed
                || policy.refusesCutOffMessage
                || in.readableBytes() > policy.config.maxStartLineLength()) {
            return false;
        }
        int offender = in.readerIndex() + (int) fault.offset();
        return !Character.isISOControl(in.getUnsignedByte(offender))
                && in.indexOf(offender, in.writerIndex(), (byte) '\n') < 0;
    }

    private @Nullable Object decodeBody(ChannelHandlerContext ctx, ByteBuf in) {
        HttpContent piece;
        try {
            piece = audit == null ? body.read(in) : audit.read(body, in);
        } catch (RemoteProtocolException fault) {
            if (!policy.deliversMalformed) {
                throw fault;
            }
            return failWith(body.failedPiece(fault), in);
        }
        if (body.isDone()) {
            if (exchanges.endResponse()) {
                judgeSurplus(in);
            }
            Set<Leniency> needed = body.takeLeniencies();
            if (audit != null) {
                audit.bodyEnded(needed);
            }
            HeadReader.report(ctx, needed);
        }
        return piece;
    }

    private <T extends HttpObject> T failWith(T failed, ByteBuf in) {
        in.skipBytes(in.readableBytes());
        exchanges.failResponse();
        return failed;
    }

    /** Surplus bytes are judged now: once the application has sent another request, they would pass for its answer. */
    private void judgeSurplus(ByteBuf in) {
        if (in.isReadable()
                && !policy.allowsResponseWithoutRequest
                && !exchanges.expectsResponse()
                && HeadReader.holdsMessage(in)) {
            exchanges.report(Fact.SURPLUS_SEEN);
        }
    }
}
