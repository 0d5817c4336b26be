package dev.tautwire.netty;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.netty.internal.decode.BodyReader;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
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
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import java.util.List;
import java.util.Set;

/** Turns bytes into responses, one message a step, so that each is delivered before the next byte is parsed. */
final class ResponseDecoder {
    private static final int HEAD = 0;
    private static final int BODY = 1;
    private static final int TUNNEL = 2;
    private static final int UNREQUESTED = 3;
    private static final int STOPPED = 4;

    private final DecoderOptions options;
    private final ClientSession session;
    private final HeadReader<ResponseParser> heads;
    private final BodyReader body;
    private int reading = HEAD;

    ResponseDecoder(DecoderOptions options, ClientSession session) {
        this.options = options;
        this.session = session;
        this.heads = HeadReader.ofResponses(options.config());
        this.body = new BodyReader(options, Role.SERVER);
    }

    void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        try {
            switch (reading) {
                case HEAD -> decodeHead(ctx, in, out);
                case BODY -> decodeBody(ctx, in, out);
                case TUNNEL -> out.add(in.readRetainedSlice(in.readableBytes()));
                case UNREQUESTED -> throw RemoteProtocolException.inResponse(Violation.UNREQUESTED_RESPONSE, 0);
                default -> in.skipBytes(in.readableBytes());
            }
        } catch (RemoteProtocolException fault) {
            in.skipBytes(in.readableBytes());
            fail(ctx, fault);
        }
    }

    void endOfInput(ChannelHandlerContext ctx, int undecoded) {
        int was = reading;
        stop();
        try {
            if (was == BODY && !session.isClosedLocally()) {
                endBodyAtClose(ctx);
            } else if (was == HEAD && heads.isInsideHead() && !session.isClosedLocally()) {
                throw RemoteProtocolException.inResponse(Violation.INCOMPLETE_HEAD, undecoded);
            }
            boolean unanswered = was <= BODY && session.hasUnansweredRequest() && !session.isClosedLocally();
            if (unanswered && options.config().failOnMissingResponse()) {
                throw RemoteProtocolException.inResponse(Violation.MISSING_RESPONSE, -1);
            }
        } catch (RemoteProtocolException fault) {
            fail(ctx, fault);
        }
    }

    private void endBodyAtClose(ChannelHandlerContext ctx) {
        // An event loop that shuts down closes its channels beneath the pipeline, just as the peer would.
        if (session.hasTransportFailed() || ctx.executor().isShuttingDown() || lacksClosureAlert(ctx)) {
            throw RemoteProtocolException.inResponse(Violation.INCOMPLETE_BODY, -1);
        }
        body.endOfInput();
        session.endResponse();
        // Fired here, so that it precedes the error for any request that was pipelined behind it.
        ctx.fireChannelRead(LastHttpContent.EMPTY_LAST_CONTENT).fireChannelReadComplete();
    }

    /** RFC 9112 section 9.8: anyone on the path can end a TCP connection, so under TLS only the alert ends a body. */
    private static boolean lacksClosureAlert(ChannelHandlerContext ctx) {
        SslHandler tls = ctx.pipeline().get(SslHandler.class);
        return tls != null && !tls.sslCloseFuture().isSuccess();
    }

    void stop() {
        reading = STOPPED;
        session.end();
    }

    private void fail(ChannelHandlerContext ctx, RemoteProtocolException fault) {
        stop();
        ctx.fireExceptionCaught(new DecoderException(fault));
        ctx.close();
    }

    private void decodeHead(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        Exchange exchange = session.exchangeToRead();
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
        DefaultHttpResponse response = message(head);
        body.start(head, length);
        exchange.response(head);
        out.add(response);
        if (!body.isDone()) {
            reading = BODY;
        } else {
            out.add(LastHttpContent.EMPTY_LAST_CONTENT);
        }
        if (head.isInterim()) {
            return;
        }
        session.answered(exchange);
        if (exchange.hasSwitched()) {
            reading = TUNNEL;
        } else if (body.isDone()) {
            endResponse(in);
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
        session.endResponse();
        reading = HEAD;
        if (!session.expectsResponse() && HeadReader.holdsMessage(in)) {
            reading = UNREQUESTED;
            session.end();
        }
    }
}
