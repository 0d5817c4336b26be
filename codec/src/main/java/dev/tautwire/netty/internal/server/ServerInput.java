package dev.tautwire.netty.internal.server;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.connection.internal.ServerState;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.channel.ReadGate;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
import dev.tautwire.netty.internal.decode.InputBuffer;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inbound half of a server connection. It keeps what has arrived, and decodes, passes on or drops it as {@link
 * ServerConnection} says. Each message is delivered before the next byte is parsed, so a handler that answers, upgrades
 * or removes the codec affects everything that follows.
 */
final class ServerInput {
    // A round is the messages that one channelReadComplete follows.
    private static final int NO_ROUND = 0;
    private static final int READ_WITHOUT_MESSAGE = 1;
    private static final int READ_WITH_MESSAGE = 2;
    /** Held input has been delivered. No read caused that, so the channelReadComplete is ours to fire. */
    private static final int RELEASE = 3;

    /** How much is decoded of what has arrived. */
    private enum Pace {
        ALL,
        ONE_STEP,
        /** That step has been taken, and the rest waits for the next read. */
        STEP_TAKEN
    }

    private final Http1Config config;
    private final ServerState state;
    private final RequestDecoder requests;
    private final InputBuffer buffer = new InputBuffer();
    private final ReadGate gate = new ReadGate();
    private final ReadDemand demand = new ReadDemand();

    private @Nullable ChannelHandlerContext context;
    private @Nullable UpgradeMarkers markers;
    private List<Object> endEvents = List.of();
    private int round = NO_ROUND;
    private long dropped;
    private Pace pace = Pace.ALL;

    ServerInput(DecoderOptions options, ServerState state) {
        this.config = options.config();
        this.state = state;
        this.requests = new RequestDecoder(options, state);
    }

    void attach(ChannelHandlerContext ctx) {
        context = ctx;
        state.decoderAdded();
    }

    void moveTo(ChannelHandlerContext ctx) {
        context = ctx;
    }

    ChannelHandlerContext context() {
        // Not requireNonNull, whose result would need a cast to an interface on every message.
        if (context == null) {
            throw new IllegalStateException("the codec is not in a pipeline");
        }
        return context;
    }

    void receive(ByteBuf read) {
        if (round == NO_ROUND) {
            round = READ_WITHOUT_MESSAGE;
        }
        state.setFreshInput(buffer.append(context(), read));
        if (pace == Pace.STEP_TAKEN) {
            pace = Pace.ONE_STEP;
        }
    }

    void setSingleDecode(boolean single) {
        if (awaitsNextStep()) {
            state.setFreshInput(true);
        }
        pace = single ? Pace.ONE_STEP : Pace.ALL;
    }

    boolean awaitsNextStep() {
        return pace == Pace.STEP_TAKEN && hasBytes();
    }

    /** Call before each step of decoding. Returns false if it must wait for another read. */
    boolean takeStep() {
        if (pace == Pace.STEP_TAKEN) {
            state.setFreshInput(false);
            return false;
        }
        if (pace == Pace.ONE_STEP) {
            pace = Pace.STEP_TAKEN;
        }
        return true;
    }

    void reset() {
        if (!state.isReading() && state.hasUnreadInput()) {
            // What followed a failure is dropped, even if the reset comes before that.
            drop();
        } else if (state.isInsideHead()) {
            buffer.take().release();
        }
        requests.reset();
        dropped = 0;
        state.restartReading();
        state.setFreshInput(hasBytes());
    }

    boolean hasBodyBegun() {
        return requests.hasBodyBegun();
    }

    boolean hasBytes() {
        return buffer.size() > 0;
    }

    /** Whether more is buffered than the line ends that some clients send after a request. */
    boolean hasMoreThanLineEnds() {
        return HeadReader.holdsMessage(buffer.bytes());
    }

    /** Call before each step of decoding that no read has caused. */
    void beginRelease() {
        if (round != RELEASE) {
            round = NO_ROUND;
        }
    }

    /** Repeats any read() that was forgotten while input was held, and returns whether that may have called handlers. */
    boolean restoreDemand() {
        return demand.repeatForgotten(context().channel());
    }

    @Nullable
    DefaultHttpRequest readHead() {
        return requests.readHead(buffer.bytes());
    }

    /** Keeps the markers that Netty's WebSocket handshaker looks for around the codec, for as long as they may be used. */
    void markUpgrade(Exchange exchange) {
        if (!exchange.asksForUpgrade()) {
            // An earlier offer may still be accepted.
            if (state.isLatestFirst()) {
                withdrawMarkers();
            }
        } else if (markers == null
                && ServerHalf.OUTBOUND.includes(context().handler())
                && UpgradeMarkers.areNeededIn(context().pipeline())) {
            markers = new UpgradeMarkers(context());
        }
    }

    private void withdrawMarkers() {
        if (markers != null) {
            markers.withdraw();
            markers = null;
        }
    }

    void deliverHead(DefaultHttpRequest request, boolean ends) {
        reportLeniencies();
        deliver(request);
        if (ends) {
            deliver(LastHttpContent.EMPTY_LAST_CONTENT);
        }
    }

    void deliverBody() {
        HttpContent piece = requests.readBody(buffer.bytes());
        if (piece != null) {
            reportLeniencies();
            deliver(piece);
        }
    }

    private void publishReports() {
        if (requests.audit != null) {
            requests.audit.publish(context());
        }
    }

    private void reportLeniencies() {
        publishReports();
        if (requests.hasLeniencies()) {
            HeadReader.report(context(), requests.takeLeniencies());
        }
    }

    void deliverTunnelBytes() {
        state.setFreshInput(false);
        deliver(buffer.take());
    }

    private void deliver(Object message) {
        round = round == NO_ROUND || round == RELEASE ? RELEASE : READ_WITH_MESSAGE;
        demand.messageDelivered();
        context().fireChannelRead(message);
    }

    /** What is not a request may be parsed out of turn, since its refusal waits for its turn anyway. */
    void lookAhead() {
        if (state.isBehindOffer()) {
            lookBehindOffer();
        } else if (requests.holdsRequest(buffer.bytes())) {
            state.requestWaiting();
        } else {
            requests.readHead(buffer.bytes());
        }
    }

    /** Line ends alone are taken for strays, until the protocol has switched. */
    private void lookBehindOffer() {
        Exchange offer = state.latestExchange();
        if (hasMoreThanLineEnds() || (offer != null && offer.hasSwitched())) {
            state.requestWaiting();
        } else {
            state.setFreshInput(false);
        }
    }

    boolean isPaused() {
        return gate.isPaused();
    }

    void refuse(Violation kind) {
        requests.refuse(kind, buffer.bytes());
    }

    /** What the audit found in the refused request comes first. */
    RefusalEvent announceRefusal() {
        publishReports();
        return requests.refusal();
    }

    void drop() {
        requests.reset();
        dropped += buffer.size();
        buffer.take().release();
        state.setFreshInput(false);
        if (dropped > 0 && state.hasBeenUsed()) {
            state.report(Fact.INPUT_DROPPED);
        }
        if (state.isLingering() && dropped > config.maxLingerBytes()) {
            state.report(Fact.LIMIT_REACHED);
        }
    }

    /** Call before a close. The rest of a body that has arrived whole is nothing to linger for. */
    void dropBodyIfWhole() {
        if (state.isReadingBody() && requests.isRestOfBody(buffer.size())) {
            buffer.take().release();
            state.setFreshInput(false);
            state.requestEnded();
        }
    }

    /** Keeps reading, whatever the application chose, so that the peer can finish sending and see our close. */
    void beginLingering() {
        dropped = 0;
        gate.resume(context());
        context().read();
    }

    /** Keeps an event that says input has ended, until all that came before it has been delivered. */
    void withhold(Object event) {
        if (endEvents.isEmpty()) {
            endEvents = new ArrayList<>(2);
        }
        endEvents.add(event);
    }

    void end() {
        if (context().channel().isActive()) {
            requests.auditEndOfInput();
        }
        DefaultHttpRequest cutOff = requests.endOfInput(buffer.bytes());
        publishReports();
        if (cutOff != null) {
            beginRelease();
            deliver(cutOff);
        }
    }

    void passEndOn() {
        List<Object> events = endEvents;
        endEvents = List.of();
        state.report(Fact.END_PASSED_ON);
        events.forEach(context()::fireUserEventTriggered);
    }

    /** The decoder has been removed, so what it has not decoded is the next protocol's. */
    void handOver() {
        ChannelHandlerContext ctx = context();
        state.handedOver();
        requests.reset();
        if (markers != null) {
            markers.followCodec();
        }
        ByteBuf rest = buffer.take();
        if (rest.isReadable() && state.isOpen()) {
            ctx.fireChannelRead(rest).fireChannelReadComplete();
        } else {
            rest.release();
        }
        gate.resume(ctx);
    }

    /** Call when there is nothing more to do. Pauses reading if too much is held or was dropped, else resumes it. */
    void settle() {
        buffer.releaseIfEmpty();
        boolean full = state.hasUnreadInput() && buffer.size() >= config.maxReadAhead();
        if (full || dropped > config.maxLingerBytes()) {
            gate.pause(context());
            if (round == NO_ROUND) {
                gate.restoreAutoRead(context());
            }
        } else if (gate.isPaused()) {
            gate.resume(context());
        }
    }

    void read(ChannelHandlerContext ctx) {
        if (ctx.channel().config().isAutoRead() || demand.add()) {
            gate.read(ctx);
        }
    }

    void readComplete() {
        ChannelHandlerContext ctx = context();
        gate.restoreAutoRead(ctx);
        // As with any decoder, a read() that has yielded no message is repeated.
        boolean readAgain = round == READ_WITHOUT_MESSAGE || (round == READ_WITH_MESSAGE && !state.isReading());
        if (readAgain && (!ctx.channel().config().isAutoRead() || ReadGate.isPaused(ctx.channel()))) {
            gate.read(ctx);
        }
        demand.roundEnds(round == RELEASE || state.hasUnreadInput());
        round = NO_ROUND;
        ctx.fireChannelReadComplete();
    }

    boolean owesReadComplete() {
        return round == RELEASE;
    }
}
