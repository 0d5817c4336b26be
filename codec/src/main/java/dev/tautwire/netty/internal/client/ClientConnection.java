package dev.tautwire.netty.internal.client;

import dev.tautwire.connection.internal.ClientLife;
import dev.tautwire.connection.internal.ClientLife.Action;
import dev.tautwire.connection.internal.ClientLife.Fact;
import dev.tautwire.connection.internal.ClientLife.Reading;
import dev.tautwire.connection.internal.Policy;
import dev.tautwire.connection.internal.Policy.MissingResponse;
import dev.tautwire.netty.internal.channel.HalfClosedEpoll;
import dev.tautwire.netty.internal.channel.OnExecutor;
import dev.tautwire.netty.internal.channel.QuietTimer;
import dev.tautwire.netty.internal.channel.TlsLayers;
import dev.tautwire.netty.internal.decode.DecoderFailures;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.report.InputAudit;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Drives a client connection: the handlers tell it what happens, and {@link #act} does what {@link ClientLife} then
 * asks for, on the decoder's executor. Calls go one way: from the handlers, {@link ResponseInput} and {@link RequestWriter} to this class, from
 * here to {@link ResponseReader}, and from all of them to {@link ClientExchanges}.
 */
public final class ClientConnection {
    private final HalvesLock lock = new HalvesLock();
    final ClientExchanges exchanges = new ClientExchanges(lock);
    final TransportErrors errors = new TransportErrors(exchanges, lock);

    // Either half may set these, from its own executor. For the codec they are one context.
    private volatile @Nullable ChannelHandlerContext decoder;
    private final AtomicReference<@Nullable ChannelHandlerContext> encoder = new AtomicReference<>();

    private ResponseReader responses;
    private @Nullable EncoderMarker marker;
    private @Nullable QuietTimer timer;
    private @Nullable Throwable fault;
    private int undecodedAtEnd;
    private volatile boolean closedByApplication;
    private boolean acting;
    /** Whether a message has been delivered since the last {@code read()}, and so may still wait in a handler's queue. */
    private boolean unread;

    /** A connection whose responses are read with these options. */
    public ClientConnection(DecoderOptions options) {
        responses = new ResponseReader(options, exchanges);
        exchanges.report(Fact.DECODER_ADDED);
    }

    /** For an encoder that stands alone. It hears of no input, so no action is ever due. */
    public static ClientConnection withoutDecoder() {
        ClientConnection connection = new ClientConnection(DecoderOptions.of(Http1Config.defaults()));
        connection.decoderRemoved();
        return connection;
    }

    public Http1Config config() {
        return policy().config;
    }

    Policy policy() {
        return responses.policy;
    }

    /** Reads responses with another configuration, unless one is under way. May be called on any thread. */
    public void configure(ChannelHandlerContext decoderContext, Http1Config config) {
        OnExecutor.run(decoderContext.executor(), () -> {
            if (responses.isBetweenResponses()) {
                responses = new ResponseReader(DecoderOptions.of(config), exchanges);
            }
        });
    }

    /** May be called on any thread, and more than once. */
    public void decoderAdded(ChannelHandlerContext ctx) {
        decoder = ctx;
        HalfClosedEpoll.watch(ctx.channel());
    }

    /** May be called on any thread, and more than once. The decoder, if there is one, has been added. */
    @SuppressWarnings("ReferenceEquality")
    public void encoderAdded(ChannelHandlerContext ctx) {
        ChannelHandlerContext beside = decoder;
        if (beside != null && beside.executor() != ctx.executor()) {
            lock.engage();
        }
        encoder.set(ctx);
        exchanges.report(Fact.ENCODER_ADDED);
    }

    public void encoderRemoved(ChannelHandlerContext ctx) {
        // An encoder that is replaced hears of it after its successor has been added.
        if (encoder.compareAndSet(ctx, null)) {
            exchanges.report(Fact.ENCODER_REMOVED);
        }
    }

    public void decoderRemoved() {
        exchanges.report(Fact.DECODER_REMOVED);
        if (marker != null) {
            marker.followCodec();
        }
        stopTimer();
    }

    public boolean isReusable() {
        ChannelHandlerContext ctx = decoder;
        return exchanges.isReusable() && (ctx == null || ctx.channel().isOpen());
    }

    /** Decodes at most one message, which the caller owns. */
    @Nullable
    Object decode(ChannelHandlerContext ctx, ByteBuf in) {
        Object message = null;
        try {
            message = responses.decode(ctx, in);
            unread |= message != null;
            publishReports(ctx);
        } catch (RemoteProtocolException malformed) {
            publishReports(ctx);
            in.skipBytes(in.readableBytes());
            fail(new DecoderException(malformed));
        }
        if (marker != null && !exchanges.isSwitchPossible()) {
            withdrawMarker();
        }
        return message;
    }

    /** Whether the message that has just been decoded is a head that nothing but its end follows. */
    boolean isHeadWithoutBody(Object message) {
        return message instanceof DefaultHttpResponse head
                && head.decoderResult().isSuccess()
                && responses.isBodyDone();
    }

    /** The input cannot be decoded any further. */
    void fail(Throwable cause) {
        fault = cause;
        report(Fact.FAULT);
    }

    public void errorBeneath(Channel channel, Throwable cause) {
        errors.caught(channel, cause);
    }

    /** The input has ended, and all of it that can be has been decoded. */
    void peerEnded(int undecodedBytes) {
        undecodedAtEnd = undecodedBytes;
        report(Fact.PEER_ENDED);
    }

    /** The event that reported the end of input has been passed on. */
    public void endDelivered() {
        if (policy().closesAtEndOfInput) {
            boolean queued = unread
                    && !Objects.requireNonNull(decoder).channel().config().isAutoRead();
            report(queued ? Fact.END_DELIVERED_UNREAD : Fact.END_DELIVERED);
        }
    }

    /** A {@code read()} has come, which {@code FlowControlHandler} passes on only once it has nothing queued. */
    public void readAsked() {
        ChannelHandlerContext ctx = decoder;
        if (ctx != null && !ctx.executor().inEventLoop()) {
            ctx.executor().execute(this::readAsked);
        } else if (ctx != null) {
            unread = false;
            if (exchanges.isAwaitingRead()) {
                report(Fact.END_DELIVERED);
            }
        }
    }

    /** The handlers have been told that the channel is inactive. */
    public void closed(ChannelHandlerContext ctx) {
        exchanges.report(Fact.CLOSED);
        stopTimer();
        if (fault == null && isResponseMissing(MissingResponse.PREMATURE_CLOSURE)) {
            ctx.fireExceptionCaught(DecoderFailures.prematureClosure(missingResponse()));
        }
    }

    /** Takes the next input for the start of a response. May be called on any thread. */
    public void reset(Supplier<ByteBuf> undecoded) {
        ChannelHandlerContext ctx = decoder;
        if (ctx != null) {
            OnExecutor.run(ctx.executor(), () -> responses.reset(undecoded.get()));
        }
    }

    private boolean isResponseMissing(MissingResponse reportedAs) {
        return policy().missingResponse == reportedAs && exchanges.hasUnansweredRequest();
    }

    private static RemoteProtocolException missingResponse() {
        return RemoteProtocolException.inResponse(Violation.MISSING_RESPONSE, -1);
    }

    /** Passes written bytes through from now on. May be called on any thread. */
    public void takeOutputOver() {
        reportFromAnyThread(Fact.OUTPUT_TAKEN_OVER);
    }

    /** A request that offers another protocol is about to be written. The standalone encoder needs no marker. */
    @SuppressWarnings("ReferenceEquality")
    void upgradeOffered() {
        ChannelHandlerContext codec = decoder;
        if (codec != null && codec == encoder.get() && marker == null && EncoderMarker.isNeededIn(codec.pipeline())) {
            marker = EncoderMarker.placeBefore(codec);
        }
    }

    /**
     * Whether the input has ended inside a body, and the decoder has yet to hear of it. Handlers ahead of it, and the
     * listeners of {@link SslHandler#sslCloseFuture} and of failed writes, hear first, and often close.
     */
    boolean isEndOfBodyOnItsWay() {
        ChannelHandlerContext ctx = decoder;
        if (ctx == null || exchanges.reading() != Reading.BODY || !exchanges.isTransportSound()) {
            return false;
        }
        List<SslHandler> layers = TlsLayers.beneath(ctx);
        return (!layers.isEmpty() && layers.get(0).engine().isInboundDone())
                || (ctx.channel() instanceof DuplexChannel duplex && duplex.isInputShutdown());
    }

    /** The encoder has passed a write on. */
    void written() {
        ChannelHandlerContext ctx = decoder;
        if (!exchanges.isOpen() && ctx != null) {
            OnExecutor.run(ctx.executor(), () -> {
                if (timer != null) {
                    timer.start(config().halfCloseTimeout());
                }
                act(ctx);
            });
        }
    }

    private void reportFromAnyThread(Fact fact) {
        OnExecutor.run(Objects.requireNonNull(decoder).executor(), () -> report(fact));
    }

    private void report(Fact fact) {
        exchanges.report(fact);
        act(Objects.requireNonNull(decoder));
    }

    /** An action calls handlers, which may cause more facts. What those call for is done once the action is over. */
    private void act(ChannelHandlerContext ctx) {
        if (acting) {
            return;
        }
        acting = true;
        try {
            for (Action action = exchanges.nextAction(); action != Action.NONE; action = exchanges.nextAction()) {
                switch (action) {
                    case JUDGE_END -> judgeEnd(ctx);
                    case START_TIMER -> startTimer(ctx.channel());
                    case FLUSH -> flush(Objects.requireNonNullElse(encoder.get(), ctx));
                    case REPORT_FAULT -> ctx.fireExceptionCaught(Objects.requireNonNull(fault));
                    case CLOSE -> ctx.close();
                    case NONE -> throw new AssertionError();
                }
            }
        } finally {
            acting = false;
        }
    }

    private void publishReports(ChannelHandlerContext ctx) {
        if (responses.audit != null) {
            responses.audit.publish(ctx);
        }
    }

    /** Reports what {@link #judgeEnd} would find under the defaults. */
    private void auditEnd(InputAudit audit, ChannelHandlerContext ctx) {
        if (responses.isInsideHead()) {
            audit.add(Violation.INCOMPLETE_HEAD, InputAudit.ANY_END, (HttpRequest) exchanges.oldestRequest());
        } else if (exchanges.reading() != Reading.BODY) {
            if (exchanges.hasUnansweredRequest()) {
                audit.add(Violation.MISSING_RESPONSE, "failOnMissingResponse=false", (HttpRequest)
                        exchanges.oldestRequest());
            }
        } else if (!responses.isBodyDelimitedByClose() || !isEndSound(ctx)) {
            audit.cutOff(Violation.INCOMPLETE_BODY, InputAudit.ANY_END);
        } else if (lacksCloseNotify(ctx)) {
            audit.cutOff(Violation.INCOMPLETE_BODY, Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY.name());
        }
        audit.publish(ctx);
    }

    /** The application closes. What that cuts off is nobody's fault. */
    void closeAsked() {
        if (!policy().trustsAnyEndOfBody) {
            exchanges.report(Fact.CLOSED);
        }
        closedByApplication = true;
    }

    private void judgeEnd(ChannelHandlerContext ctx) {
        if (responses.audit != null && !closedByApplication) {
            auditEnd(responses.audit, ctx);
        }
        try {
            if (exchanges.reading() == Reading.BODY && responses.endBodyAtClose(isEndOrderly(ctx))) {
                if (lacksCloseNotify(ctx)) {
                    ctx.fireUserEventTriggered(Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY);
                }
                unread = true;
                ctx.fireChannelRead(LastHttpContent.EMPTY_LAST_CONTENT).fireChannelReadComplete();
            }
            HttpResponse cutOff = responses.endHeadAtClose(undecodedAtEnd);
            if (cutOff != null) {
                ctx.fireChannelRead(cutOff).fireChannelReadComplete();
            }
            if (isResponseMissing(MissingResponse.FAULT)) {
                throw missingResponse();
            }
            report(Fact.END_JUDGED);
        } catch (RemoteProtocolException incomplete) {
            fail(new DecoderException(incomplete));
        }
    }

    private boolean isEndOrderly(ChannelHandlerContext ctx) {
        // RFC 9112 section 9.8: anyone on the path can end a TCP connection, so under TLS only the alert ends a body.
        if (lacksCloseNotify(ctx) && !config().responseLeniencies().contains(Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY)) {
            return false;
        }
        return policy().trustsAnyEndOfBody || isEndSound(ctx);
    }

    private boolean isEndSound(ChannelHandlerContext ctx) {
        errors.inspectWrites();
        // An event loop that shuts down closes its channels beneath the pipeline, just as the peer would.
        return exchanges.isTransportSound()
                && (hasCloseNotify(ctx) || !ctx.channel().eventLoop().isShuttingDown());
    }

    private static boolean lacksCloseNotify(ChannelHandlerContext ctx) {
        return !TlsLayers.beneath(ctx).isEmpty() && !hasCloseNotify(ctx);
    }

    /** Whether the server has ended the TLS session that carries the HTTP, as opposed to one with a proxy. */
    public static boolean hasCloseNotify(ChannelHandlerContext ctx) {
        List<SslHandler> layers = TlsLayers.beneath(ctx);
        return !layers.isEmpty() && layers.get(0).sslCloseFuture().isSuccess();
    }

    /** Waits for the writes themselves, since after a half-close one more buffer can stall io_uring. */
    private void flush(ChannelHandlerContext outbound) {
        if (!outbound.channel().isOpen()) {
            report(Fact.OUTPUT_FLUSHED);
            return;
        }
        startTimer(outbound.channel());
        OnExecutor.run(outbound.executor(), () -> {
            // Through the encoder, which may hold chunks.
            outbound.channel().flush();
            errors.afterWrites(() -> reportFromAnyThread(Fact.OUTPUT_FLUSHED));
        });
    }

    private void startTimer(Channel channel) {
        Duration timeout = config().halfCloseTimeout();
        if (timer == null && !timeout.isZero() && channel.isOpen()) {
            timer = new QuietTimer(channel, Objects.requireNonNull(decoder).executor(), () -> report(Fact.TIME_UP));
            timer.start(timeout);
        }
    }

    private void stopTimer() {
        if (timer != null) {
            timer.stop();
            timer = null;
        }
    }

    private void withdrawMarker() {
        if (marker != null) {
            marker.withdraw();
            marker = null;
        }
    }
}
