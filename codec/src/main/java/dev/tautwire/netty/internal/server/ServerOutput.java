package dev.tautwire.netty.internal.server;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.OutgoingHeads;
import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.connection.internal.ServerState;
import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.channel.SocketClose;
import dev.tautwire.netty.internal.encode.HttpObjectWriter;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.OutgoingLeniencies;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelPromise;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The outbound half of a server connection: it encodes responses, and reports each to the state. */
final class ServerOutput extends HttpObjectWriter<HttpResponse> {
    private final ServerState state;
    private @Nullable ChannelHandlerContext context;
    private boolean batching;

    /** The write of a response that switched protocols, until the connection has taken it. */
    private @Nullable ChannelPromise switchWrite;
    /** The write that ended the connection's last response. */
    private @Nullable ChannelFuture lastWrite;

    ServerOutput(ServerState state) {
        this.state = state;
    }

    void attach(ChannelHandlerContext ctx, Http1Config encoderConfig) {
        if (context != null) {
            // A replacement is added before the encoder that it replaces hears of that.
            handlerRemoved(context);
        }
        context = ctx;
        state.encoderAdded(encoderConfig);
    }

    void moveTo(ChannelHandlerContext ctx) {
        passOnHeld();
        context = ctx;
    }

    /** Encodes a message. With {@code moreToCome}, a small whole response waits for others to share its buffer. */
    void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise, boolean moreToCome) {
        batching = moreToCome;
        if (!state.hasDecoder() && asHead(message) != null && state.leaveTunnel()) {
            expectHead();
        }
        write(ctx, message, promise);
    }

    /** Call before acting on the channel, so that nothing that was written earlier is left behind. */
    void passOnHeld() {
        if (context != null) {
            passOnBatch(context);
        }
    }

    @Nullable
    ChannelPromise takeSwitchWrite() {
        ChannelPromise taken = switchWrite;
        if (taken != null) {
            switchWrite = null;
        }
        return taken;
    }

    /** Whether the last response is known to have reached the socket. */
    boolean isLastResponseSent() {
        // Frameworks write with promises of their own, whose state means something else.
        return lastWrite instanceof DefaultChannelPromise && lastWrite.isSuccess();
    }

    void sendContinue() {
        send(response(HttpResponseStatus.CONTINUE, Unpooled.EMPTY_BUFFER));
    }

    /** Ends the last exchange: with one line of fixed text, unless it has been answered or the application has closed. */
    void endWithError(int status, String reason, HttpHeaders extraHeaders) {
        if (state.acceptsWrites() && state.exchangeToAnswer().awaitsResponse()) {
            FullHttpResponse response = response(
                    HttpResponseStatus.valueOf(status),
                    Unpooled.wrappedBuffer((reason + '\n').getBytes(StandardCharsets.US_ASCII)));
            response.headers()
                    .add(extraHeaders)
                    .remove(HttpHeaderNames.CONTENT_LENGTH)
                    .remove(HttpHeaderNames.TRANSFER_ENCODING)
                    .set(HttpHeaderNames.CONTENT_TYPE, "text/plain; charset=utf-8")
                    .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
            HttpUtil.setContentLength(response, response.content().readableBytes());
            send(response);
        }
        // A handler may have begun an answer of its own, and not ended it.
        state.report(Fact.RESPONSE_ABORTED);
        state.report(Fact.LAST_EXCHANGE_OVER);
    }

    private static FullHttpResponse response(HttpResponseStatus status, ByteBuf body) {
        return new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, status, body, Http1Headers.factory(), Http1Headers.trailersFactory());
    }

    private void send(FullHttpResponse response) {
        ChannelHandlerContext ctx = Objects.requireNonNull(context);
        expectHead();
        write(ctx, response, ctx.newPromise(), false);
        passOnBatch(ctx);
        ctx.flush();
    }

    @Override
    protected @Nullable HttpResponse asHead(Object message) {
        if (message instanceof DefaultHttpResponse response) {
            return response;
        }
        return message.getClass() != DefaultHttpContent.class && message instanceof HttpResponse response
                ? response
                : null;
    }

    @Override
    protected int encodeHead(HeadWriter writer, HttpResponse response, long knownLength) {
        Http1Config config = state.config();
        Exchange exchange = state.exchangeToAnswer();
        startResponse(writer, response.protocolVersion(), response.status());
        addFields(writer, response.headers());
        if (OutgoingHeads.completeResponse(exchange, writer, body, knownLength, config)) {
            state.responseBodyBegun(writer.response().bodyLength());
            return BODY;
        }
        if (exchange.awaitsResponse()) {
            return config.manageFraming() && OutgoingHeads.isWithheld(exchange, writer.response())
                    ? UNSENT_INTERIM
                    : INTERIM;
        }
        return exchange.hasSwitched() ? RAW : NO_BODY;
    }

    private void startResponse(HeadWriter writer, HttpVersion version, HttpResponseStatus status) {
        int code = status.code();
        String label = labelOf(version);
        if (label == null && (code < 100 || code > 999) && leniencies().contains(Leniency.ODD_STATUS_CODES)) {
            label = version.text();
        }
        if (label == null) {
            writer.startResponse(code, status.reasonPhrase(), minorVersion(version));
        } else {
            writer.startIrregularResponse(code, status.reasonPhrase(), minorVersion(version), label);
        }
    }

    @Override
    protected boolean expectsMoreMessages() {
        return batching;
    }

    @Override
    protected Set<Leniency> leniencies() {
        return OutgoingLeniencies.ofCodec(Role.SERVER, state.config());
    }

    @Override
    protected boolean isClosed() {
        return !state.acceptsWrites();
    }

    @Override
    protected ChannelPromise ending(ChannelPromise promise) {
        state.responseEnded();
        if (!state.acceptsWrites()) {
            lastWrite = promise;
        }
        return promise;
    }

    @Override
    protected ChannelPromise switching(ChannelPromise promise) {
        switchWrite = promise.unvoid();
        return switchWrite;
    }

    @Override
    protected void written() {}

    /** The 500 is part of the refused write: it must be on its way before a listener of that write closes. */
    @Override
    protected void writeFailed(ChannelHandlerContext ctx, Throwable failure) {
        if (!state.isOpen()) {
            return;
        }
        state.report(Fact.FAULT);
        if (failure instanceof LocalProtocolException refused && refused.kind() == Violation.WEBSOCKET_NEEDS_HTTP_1_1) {
            // The fault is the client's, though it shows only now.
            RefusalEvent event = new RefusalEvent(RemoteProtocolException.inRequest(refused.kind(), -1), null);
            passOnBatch(ctx);
            ctx.fireUserEventTriggered(event);
            endWithError(refused.kind().status(), refused.kind().reason(), event.responseHeaders());
        } else {
            InvalidResponseEvent event =
                    new InvalidResponseEvent(state.exchangeToAnswer().awaitsResponse());
            passOnBatch(ctx);
            ctx.fireUserEventTriggered(event);
            endWithError(InvalidResponseEvent.STATUS, InvalidResponseEvent.REASON, event.responseHeaders());
        }
    }

    /** A close through the codec would first flush what follows. Inside a close-delimited body, this one is a reset. */
    @Override
    protected void partFailed(Channel channel) {
        SocketClose.reset(channel);
    }
}
