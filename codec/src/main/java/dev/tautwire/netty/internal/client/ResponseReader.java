package dev.tautwire.netty.internal.client;

import dev.tautwire.connection.internal.ClientLife.Fact;
import dev.tautwire.connection.internal.ClientLife.Reading;
import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.netty.internal.decode.BodyReader;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
import dev.tautwire.netty.internal.headers.ReceivedFraming;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.head.ResponseHead;
import dev.tautwire.wire.head.ResponseParser;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;
import java.util.Set;

/** Turns bytes into responses, one message a step, so that each is delivered before the next byte is parsed. */
final class ResponseReader {
    private final DecoderOptions options;
    private final ClientExchanges exchanges;
    private final HeadReader<ResponseParser> heads;
    private final BodyReader body;

    ResponseReader(DecoderOptions options, ClientExchanges exchanges) {
        this.options = options;
        this.exchanges = exchanges;
        this.heads = HeadReader.ofResponses(options.config());
        this.body = new BodyReader(options, Role.SERVER);
    }

    Http1Config config() {
        return options.config();
    }

    boolean isBetweenResponses() {
        return exchanges.reading() == Reading.HEAD && !heads.isInsideHead();
    }

    /** @throws RemoteProtocolException if the input is malformed, or answers no request */
    void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        Reading reading = exchanges.reading();
        if (reading == Reading.HEAD) {
            decodeHead(ctx, in, out);
        } else if (reading == Reading.BODY) {
            decodeBody(ctx, in, out);
        } else if (reading == Reading.TUNNEL) {
            out.add(in.readRetainedSlice(in.readableBytes()));
        } else if (reading == Reading.SURPLUS) {
            throw RemoteProtocolException.inResponse(Violation.UNREQUESTED_RESPONSE, 0);
        } else {
            in.skipBytes(in.readableBytes());
        }
    }

    /**
     * Ends a body that has no length.
     *
     * @param orderly whether the server is known to have ended its output on purpose
     * @throws RemoteProtocolException if the body is incomplete, or may be
     */
    void endBodyAtClose(boolean orderly) {
        if (!orderly) {
            throw RemoteProtocolException.inResponse(Violation.INCOMPLETE_BODY, -1);
        }
        body.endOfInput();
        exchanges.endResponse();
    }

    /** @throws RemoteProtocolException if the input has ended inside a head, or with a request unanswered */
    void requireNothingDue(int undecodedBytes) {
        if (exchanges.reading() != Reading.HEAD) {
            return;
        }
        if (heads.isInsideHead()) {
            throw RemoteProtocolException.inResponse(Violation.INCOMPLETE_HEAD, undecodedBytes);
        }
        if (exchanges.hasUnansweredRequest() && options.config().failOnMissingResponse()) {
            throw RemoteProtocolException.inResponse(Violation.MISSING_RESPONSE, -1);
        }
    }

    private void decodeHead(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        Exchange exchange = exchanges.toAnswer();
        if (exchange == null) {
            if (HeadReader.holdsMessage(in)) {
                throw RemoteProtocolException.inResponse(Violation.UNREQUESTED_RESPONSE, 0);
            }
            in.skipBytes(in.readableBytes());
            return;
        }
        ResponseParser parser = heads.parser();
        parser.respondingTo(exchange.framingMethod());
        int length = heads.read(parser, in);
        if (length == HeadParser.ERROR) {
            throw parser.error();
        }
        if (length != HeadParser.PARTIAL) {
            Set<Leniency> leniencies = parser.leniencies();
            acceptHead(exchange, parser.head(), length, in, out);
            HeadReader.report(ctx, leniencies);
        }
    }

    private void acceptHead(Exchange exchange, ResponseHead head, int length, ByteBuf in, List<Object> out) {
        DefaultHttpResponse response = ReceivedFraming.remember(message(head), head.fields());
        body.start(head, length);
        exchanges.beginResponse(exchange, head, !body.isDone());
        out.add(response);
        if (body.isDone()) {
            out.add(LastHttpContent.EMPTY_LAST_CONTENT);
            if (!head.isInterim() && !head.switchesProtocol()) {
                endResponse(in);
            }
        }
    }

    private DefaultHttpResponse message(ResponseHead head) {
        HttpHeaders headers;
        try {
            headers = options.headers(head.fields().copy());
        } catch (IllegalArgumentException refusedByFactory) {
            throw RemoteProtocolException.inResponse(Violation.INVALID_FIELD_VALUE, -1);
        }
        if (head.isBodiless() && "chunked".equalsIgnoreCase(head.fields().get(KnownField.TRANSFER_ENCODING))) {
            // As the stock decoder does: handlers take the field to mean that chunks follow.
            headers.remove(HttpHeaderNames.TRANSFER_ENCODING);
        }
        HttpVersion version = head.minorVersion() == 0 ? HttpVersion.HTTP_1_0 : HttpVersion.HTTP_1_1;
        return new DefaultHttpResponse(version, HttpResponseStatus.valueOf(head.status(), head.reason()), headers);
    }

    private void decodeBody(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        HttpContent piece = body.read(in);
        if (piece != null) {
            out.add(piece);
        }
        if (body.isDone()) {
            endResponse(in);
            HeadReader.report(ctx, body.takeLeniencies());
        }
    }

    /** Surplus bytes are judged now: once the application has sent another request, they would pass for its answer. */
    private void endResponse(ByteBuf in) {
        exchanges.endResponse();
        if (in.isReadable() && !exchanges.expectsResponse() && HeadReader.holdsMessage(in)) {
            exchanges.report(Fact.SURPLUS_SEEN);
        }
    }
}
