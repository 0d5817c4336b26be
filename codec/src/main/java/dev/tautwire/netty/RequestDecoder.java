package dev.tautwire.netty;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.netty.internal.decode.BodyReader;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
import dev.tautwire.netty.internal.server.UpgradeMarkers;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Turns bytes into requests, one message a step. Each is delivered before the next byte is parsed, so a handler that
 * answers, upgrades or removes the codec affects everything that follows.
 */
final class RequestDecoder {
    private final DecoderOptions options;
    private final ServerSession session;
    private final HeadReader<RequestParser> heads;
    private final boolean marksUpgrades;

    // Made for the first body: many connections never carry one.
    private @Nullable BodyReader body;
    private @Nullable UpgradeMarkers markers;
    private boolean insideBody;

    RequestDecoder(DecoderOptions options, ServerSession session, boolean marksUpgrades) {
        this.options = options;
        this.session = session;
        this.heads = HeadReader.ofRequests(options.config());
        this.marksUpgrades = marksUpgrades;
    }

    boolean isInsideBody() {
        return insideBody;
    }

    boolean isInsideHead() {
        return heads.isInsideHead();
    }

    /** Decodes the next head or piece of body, if it has arrived, and returns whether a message was delivered. */
    boolean decode(ChannelHandlerContext ctx, ByteBuf in) {
        return (insideBody && body != null) ? decodeBody(ctx, body, in) : decodeHead(ctx, in);
    }

    /** No more input will come, and all that could be decoded has been. */
    void endOfInput(int undecoded) {
        try {
            if (insideBody && body != null) {
                body.endOfInput();
            } else if (heads.isInsideHead()) {
                session.beginExchange();
                throw RemoteProtocolException.inRequest(Violation.INCOMPLETE_HEAD, undecoded);
            }
        } catch (RemoteProtocolException fault) {
            session.refuse(fault);
        }
    }

    /** Refuses a request for a reason that is not in its bytes. */
    void refuse(Violation kind) {
        if (heads.isInsideHead()) {
            beginUnreadable(heads.parser());
        } else if (session.latestExchange() == null) {
            session.beginExchange();
        }
        session.refuse(RemoteProtocolException.inRequest(kind, -1));
    }

    /** Nothing more will be decoded. */
    void stop() {
        heads.reset();
        insideBody = false;
    }

    void withdrawMarkers() {
        if (markers != null) {
            markers.withdraw();
            markers = null;
        }
    }

    private boolean decodeHead(ChannelHandlerContext ctx, ByteBuf in) {
        RequestParser parser = heads.parser();
        int length = heads.read(parser, in);
        if (length == HeadParser.PARTIAL) {
            return false;
        }
        if (length == HeadParser.ERROR) {
            return malformedHead(ctx, parser, parser.error());
        }
        DefaultHttpRequest request;
        try {
            request = RequestMessages.of(parser.head(), options);
            startBody(parser.head(), length);
        } catch (RemoteProtocolException fault) {
            return malformedHead(ctx, parser, fault);
        }
        deliverHead(ctx, parser, request);
        return true;
    }

    private void startBody(RequestHead head, int headLength) {
        if (head.bodyLength() != 0) {
            if (body == null) {
                body = new BodyReader(options, Role.CLIENT);
            }
            body.start(head, headLength);
            insideBody = true;
        }
    }

    private void deliverHead(ChannelHandlerContext ctx, RequestParser parser, DefaultHttpRequest request) {
        boolean hasBody = insideBody;
        boolean offersUpgrade = parser.head().offersUpgrade();
        Set<Leniency> leniencies = parser.leniencies();
        Exchange exchange = session.beginExchange();
        exchange.request(parser.head());
        // From here on, foreign code runs, and may use this thread's parser.
        markUpgrade(ctx, offersUpgrade);
        if (exchange.mightSwitch()) {
            // The next protocol's handler may write as it is added, before the codec hears that it was replaced.
            session.passOnBatch();
        }
        HeadReader.report(ctx, leniencies);
        if (!hasBody) {
            session.endRequest();
        } else if (exchange.awaitsContinue() && session.continueIfConfigured()) {
            request.headers().remove(HttpHeaderNames.EXPECT);
        }
        ctx.fireChannelRead(request);
        if (!hasBody) {
            ctx.fireChannelRead(LastHttpContent.EMPTY_LAST_CONTENT);
        }
    }

    private void markUpgrade(ChannelHandlerContext ctx, boolean offered) {
        if (!offered) {
            withdrawMarkers();
        } else if (marksUpgrades && markers == null) {
            markers = new UpgradeMarkers(ctx);
        }
    }

    private boolean decodeBody(ChannelHandlerContext ctx, BodyReader reader, ByteBuf in) {
        HttpContent piece;
        try {
            piece = reader.read(in);
        } catch (RemoteProtocolException fault) {
            return malformedBody(ctx, fault);
        }
        if (piece == null) {
            return false;
        }
        session.requestData();
        if (!reader.isDone()) {
            ctx.fireChannelRead(piece);
            return true;
        }
        insideBody = false;
        session.endRequest();
        HeadReader.report(ctx, reader.takeLeniencies());
        ctx.fireChannelRead(piece);
        session.proceed();
        return true;
    }

    private void beginUnreadable(RequestParser parser) {
        // Known, the method keeps a body off the answer to HEAD.
        session.beginExchange()
                .assumeRequest(parser.hasStartLine() ? parser.head().method() : "GET", false);
    }

    private boolean malformedHead(ChannelHandlerContext ctx, RequestParser parser, RemoteProtocolException fault) {
        beginUnreadable(parser);
        if (!options.config().deliverMalformedRequests()) {
            session.refuse(new RefusalEvent(fault, RequestMessages.refusedHead(parser, options, fault)));
            return false;
        }
        HttpRequest request = RequestMessages.failedHead(parser, options, fault);
        session.failRequest();
        ctx.fireChannelRead(request);
        return true;
    }

    private boolean malformedBody(ChannelHandlerContext ctx, RemoteProtocolException fault) {
        if (!options.config().deliverMalformedRequests()) {
            session.refuse(fault);
            return false;
        }
        session.failRequest();
        ctx.fireChannelRead(RequestMessages.failedBody(fault));
        session.proceed();
        return true;
    }
}
