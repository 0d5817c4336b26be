package dev.tautwire.netty.internal.server;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.OutgoingHeads;
import dev.tautwire.connection.internal.Policy;
import dev.tautwire.connection.internal.ServerState;
import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.internal.channel.SocketClose;
import dev.tautwire.netty.internal.encode.HttpObjectWriter;
import dev.tautwire.netty.internal.encode.WriteOutcome;
import dev.tautwire.netty.internal.report.Findings;
import dev.tautwire.netty.internal.report.OutputAudit;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.OutgoingFraming;
import dev.tautwire.wire.internal.StatusLines;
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
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.EventExecutor;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The outbound half of a server connection: it encodes responses, and reports each to the state. */
final class ServerOutput extends HttpObjectWriter<HttpResponse> {
    private final ServerState state;
    private @Nullable ChannelHandlerContext context;
    private @Nullable EventExecutor executor;
    private boolean batching;

    /** The latest write, if it ended a response. */
    private @Nullable ChannelPromise lastWrite;

    ServerOutput(ServerState state) {
        this.state = state;
    }

    void attach(ChannelHandlerContext ctx, EventExecutor connections, @Nullable Http1Config encoderConfig) {
        if (context != null) {
            // A replacement is added before the encoder that it replaces hears of that.
            handlerRemoved(context);
        }
        context = ctx;
        executor = connections;
        state.encoderAdded(encoderConfig);
        audit = OutputAudit.of(state.policy());
    }

    void moveTo(ChannelHandlerContext ctx) {
        passOnHeld();
        context = ctx;
    }

    /** Encodes a message. With {@code moreToCome}, a small whole response waits for others to share its buffer. */
    @Nullable
    WriteOutcome write(ChannelHandlerContext ctx, Object message, ChannelPromise promise, boolean moreToCome) {
        lastWrite = null;
        batching = moreToCome;
        if (!state.hasDecoder() && asHead(message) != null && state.leaveTunnel()) {
            expectHead();
        }
        return write(ctx, message, promise);
    }

    /** Call before acting on the channel, so that nothing that was written earlier is left behind. */
    void passOnHeld() {
        if (context != null) {
            passOnBatch(context);
        }
    }

    /** A future that completes when all that was written has, or null if there is none. */
    @Nullable
    ChannelFuture lastWrite() {
        // Frameworks write with promises of their own, whose state means something else.
        return lastWrite instanceof DefaultChannelPromise ? lastWrite : null;
    }

    @Nullable
    WriteOutcome sendContinue() {
        return send(response(HttpResponseStatus.CONTINUE, Unpooled.EMPTY_BUFFER));
    }

    /** Sends one line of fixed text, as the last response. */
    @Nullable
    WriteOutcome sendError(int status, String reason, HttpHeaders extraHeaders) {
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
        return send(response);
    }

    private static FullHttpResponse response(HttpResponseStatus status, ByteBuf body) {
        return new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, status, body, Http1Headers.factory(), Http1Headers.trailersFactory());
    }

    private @Nullable WriteOutcome send(FullHttpResponse response) {
        ChannelHandlerContext ctx = Objects.requireNonNull(context);
        expectHead();
        WriteOutcome outcome = write(ctx, response, ctx.newPromise(), false);
        flush(ctx);
        return outcome;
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
        Policy policy = state.policy();
        Exchange exchange = state.beginResponse();
        if (audit != null) {
            audit.begin((HttpRequest) exchange.request);
        }
        writeHead(writer, response, policy);
        if (audit != null) {
            auditHead(audit, writer, response, exchange, knownLength);
        }
        if (OutgoingHeads.completeResponse(exchange, writer, body, knownLength, policy)) {
            state.responseBodyBegun(writer.response().bodyLength());
            return BODY;
        }
        boolean emptied = policy.sendsAsWritten && emptyAsStockDoes(writer, response);
        if (exchange.awaitsResponse()) {
            return OutgoingHeads.isWithheld(exchange, writer.response(), policy) ? UNSENT_INTERIM : INTERIM;
        }
        if (!exchange.hasSwitched()) {
            return NO_BODY;
        }
        return emptied ? RAW_AFTER_HEAD : RAW;
    }

    private static void auditHead(
            OutputAudit audit, HeadWriter writer, HttpResponse response, Exchange exchange, long length) {
        int status = response.status().code();
        if (!StatusLines.isStatus(status)
                || !audit.isPlain(writer, writer.response(), response.protocolVersion(), length)) {
            audit.writeStrictly((strict, body) -> {
                writeHead(strict, response, Policy.of(Http1Config.defaults(), Policy.Shape.SERVER_CODEC));
                OutgoingFraming.frameResponse(
                        strict.respondingTo(exchange.framingMethod()), body, length, exchange.requestMinorVersion());
            });
        }
        if (status / 100 == 2 && exchange.framingMethod().equals("CONNECT")) {
            audit.skipBody();
        } else if (status == 101 && !exchange.asksForUpgrade()) {
            audit.fail(new LocalProtocolException(Violation.UNREQUESTED_SWITCH), Findings.UNMANAGED);
        } else if (status == 101 && exchange.offersUpgrade() && exchange.requestMinorVersion() == 0) {
            audit.fail(
                    new LocalProtocolException(Violation.WEBSOCKET_NEEDS_HTTP_1_1),
                    Leniency.WEBSOCKET_IN_HTTP_1_0.name());
        }
    }

    /**
     * Returns whether the stock encoder drops the content of this response even if it switches protocol. It takes a 101
     * that has Sec-WebSocket-Version for one without content, and leaves out its framing fields too.
     */
    private static boolean emptyAsStockDoes(HeadWriter writer, HttpResponse response) {
        int status = writer.response().status();
        if (status == 101 && response.headers().contains(HttpHeaderNames.SEC_WEBSOCKET_VERSION)) {
            writer.remove(KnownField.CONTENT_LENGTH).remove(KnownField.TRANSFER_ENCODING);
            return true;
        }
        return OutgoingFraming.forbidsContent(status);
    }

    private static void writeHead(HeadWriter writer, HttpResponse response, Policy policy) {
        HttpVersion version = response.protocolVersion();
        int code = response.status().code();
        String label = labelOf(version, policy);
        if (label == null && !StatusLines.isStatus(code) && policy.sentLeniencies.contains(Leniency.ODD_STATUS_CODES)) {
            label = version.text();
        }
        HeadAccess.get()
                .startResponse(
                        writer,
                        code,
                        response.status().reasonPhrase(),
                        minorVersion(version, policy),
                        label,
                        policy.sendsAsWritten);
        addFields(writer, response.headers());
    }

    @Override
    protected boolean expectsMoreMessages() {
        return batching;
    }

    @Override
    protected Policy policy() {
        return state.policy();
    }

    @Override
    protected EventExecutor executor() {
        return Objects.requireNonNull(executor);
    }

    @Override
    protected boolean isClosed() {
        return !state.acceptsWrites();
    }

    @Override
    protected void ending(ChannelPromise promise) {
        state.responseEnded();
        lastWrite = promise;
    }

    /** A close through the codec would first flush what follows. Inside a close-delimited body, this one is a reset. */
    @Override
    protected void partFailed(Channel channel) {
        SocketClose.reset(channel);
    }
}
