package dev.tautwire.netty.internal.server;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.ServerLife;
import dev.tautwire.connection.internal.ServerLife.Action;
import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.connection.internal.ServerState;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.channel.SocketClose;
import dev.tautwire.netty.internal.encode.WriteOutcome;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.util.concurrent.EventExecutor;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The one place where a server connection acts. {@link #run} asks the table of {@link ServerLife} for the next action
 * and does it, until there is none. It is never re-entered: what a handler causes meanwhile is only noted in the state,
 * and found by the loop when that handler returns. Only a refused write and a close are acted on within their call.
 */
final class ServerDriver {
    // What the driver is doing. Ints, since storing an enum constant in a long-lived object costs a collector barrier.
    private static final int IDLE = 0;
    private static final int DECODING = 1;
    private static final int ACTING = 2;

    // Why it runs, which says what it may deliver.
    /** Bytes have arrived, and a channelReadComplete will follow. */
    private static final int FOR_READ = 0;
    /** An event or a task, with no handler of ours on the stack. */
    private static final int FOR_RELEASE = 1;
    /** The application has called, and must not be re-entered with a message. */
    private static final int FOR_CALL = 2;

    private final ServerState state;
    private final ServerInput input;
    private final ServerOutput output;

    private volatile @Nullable EventExecutor executor;
    /** Where the driver's own writes and closes start: the encoder, or without one the decoder. */
    private @Nullable ChannelHandlerContext outbound;

    // Made when first needed: most of a connection's life needs neither.
    private @Nullable ChannelCloser closer;
    private @Nullable UnendedResponseLog unended;

    private int doing = IDLE;
    private boolean releaseQueued;

    ServerDriver(ServerState state, ServerInput input, ServerOutput output) {

        this.state = state;
        this.input = input;
        this.output = output;
    }

    void decoderAdded(ChannelHandlerContext ctx) {
        executor = ctx.executor();
        outbound = Objects.requireNonNullElse(outbound, ctx);
    }

    void encoderAdded(ChannelHandlerContext ctx) {
        executor = Objects.requireNonNullElse(executor, ctx.executor());
        outbound = ctx;
    }

    boolean isAttached() {
        return executor != null;
    }

    EventExecutor executor() {
        EventExecutor own = executor;
        if (own == null) {
            throw new IllegalStateException("the codec is not in a pipeline");
        }
        return own;
    }

    boolean isBusy() {
        return doing != IDLE;
    }

    void receive(ByteBuf bytes) {
        try {
            input.receive(bytes);
        } catch (RuntimeException | Error failure) {
            fail(failure);
        }
        run(FOR_READ);
    }

    /** Nothing is done until the write is over: passing its first buffer on can call the application. */
    void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        if (output.joinBatch(message, promise)) {
            restartTimers();
            return;
        }
        int outer = doing;
        doing = ACTING;
        try {
            WriteOutcome outcome = output.write(ctx, message, promise, outer == DECODING && state.hasUnreadInput());
            output.publishReports(ctx);
            follow(ctx, outcome);
        } finally {
            doing = outer;
        }

        restartTimers();
        advance();
    }

    private void restartTimers() {
        if (closer != null) {
            closer.wrote();
        }
        if (unended != null) {
            unended.wrote();
        }
    }

    private void follow(ChannelHandlerContext ctx, @Nullable WriteOutcome outcome) {
        if (outcome instanceof WriteOutcome.Switched switched) {
            openTunnelAfter(switched.promise());
        } else if (outcome instanceof WriteOutcome.Refused refused) {
            if (state.isOpen()) {
                new ErrorResponses(state, output).replaceResponse(ctx, refused.cause());
            }
            refused.failPromise();
        }
    }

    /**
     * A listener of this write often installs the next protocol, so its bytes wait until those have run. Listeners run
     * on the application's executor, and one that is added meanwhile runs last.
     */
    private void openTunnelAfter(ChannelPromise write) {
        Runnable open = () -> {
            state.tunnelOpened();
            run(FOR_RELEASE);
        };
        write.addListener(first -> write.addListener(last -> executor().execute(open)));
    }

    void close(ChannelPromise promise) {
        closer().completeOnClose(promise);
        input.dropBodyIfWhole();
        state.report(Fact.CLOSE_ASKED);
        if (isBusy()) {
            closeInsideHandler();
        }
        advance();
    }

    /** With nothing to wait for, the channel has closed when {@code close()} returns: frameworks ask it next. */
    private void closeInsideHandler() {
        try {
            output.passOnHeld();
            for (Action action = state.next(false); leadsToClose(action); action = state.next(false)) {
                perform(action);
            }
        } catch (RuntimeException | Error failure) {
            fail(failure);
        }
    }

    private static boolean leadsToClose(Action action) {
        return switch (action) {
            case DROP_INPUT, FLUSH, SHUT_OUTPUT, RESET, CLOSE -> true;
            default -> false;
        };
    }

    /** Without an encoder the last response goes unseen, but it has been written by the time a task runs. */
    void closeAfterUnseenResponse() {
        executor().execute(() -> report(Fact.LAST_EXCHANGE_OVER));
    }

    void report(Fact fact) {
        state.report(fact);
        advance();
    }

    /** Acts on the state. Whatever is to be delivered is left to a task. */
    void advance() {
        run(FOR_CALL);
    }

    void advanceAndDeliver() {
        run(FOR_RELEASE);
    }

    /** Delivers requests that a peer sent before it left, as the stock codec would have. Returns whether any was held. */
    boolean releaseHeldRequests() {
        if (unended != null) {
            unended.peerLeft();
        }
        boolean held = doing == IDLE && state.isHoldingInput();
        if (held) {
            state.report(Fact.PEER_GONE);
            run(FOR_RELEASE);
        }
        return held;
    }

    private void run(int cause) {
        if (doing != IDLE) {
            return;
        }
        try {
            Action action;
            do {
                action = decodeWhileDue(cause);
            } while (!(action == Action.WAIT && isRoundComplete(cause)) && step(action, cause));
        } finally {
            doing = IDLE;
        }
        settle();
    }

    /** The hot path, kept apart from every other action so that the JIT compiles it whole. Returns what is due next. */
    private Action decodeWhileDue(int cause) {
        while (true) {
            doing = ACTING;
            Action action = state.next(isCongested());
            if (action != Action.DECODE || cause == FOR_CALL) {
                return action;
            }
            try {
                decode(cause);
            } catch (RuntimeException | Error failure) {
                fail(failure);
            }
        }
    }

    /** What the application writes outside a read stays in its batch until it flushes. */
    private boolean isRoundComplete(int cause) {
        return (!output.hasBatch() || (cause == FOR_CALL && state.isOpen())) && !input.owesReadComplete();
    }

    /** Does one thing other than decoding, and returns whether to go on. */
    private boolean step(Action action, int cause) {
        try {
            if (output.hasBatch()) {
                output.passOnHeld();
            } else if (input.owesReadComplete()) {
                input.readComplete();
            } else if (cause == FOR_CALL && delivers(action)) {
                queueRelease();
                return false;
            } else {
                perform(action);
            }
        } catch (RuntimeException | Error failure) {
            fail(failure);
        }
        return true;
    }

    private static boolean delivers(Action action) {
        return action == Action.DECODE || action == Action.END_INPUT || action == Action.PASS_END_ON;
    }

    private boolean isCongested() {
        return state.hasUnreadInput() && !outbound().channel().isWritable();
    }

    private void queueRelease() {
        if (!releaseQueued) {
            releaseQueued = true;
            executor().execute(() -> {
                releaseQueued = false;
                run(FOR_RELEASE);
            });
        }
    }

    private void decode(int cause) {
        if (cause != FOR_READ) {
            input.beginRelease();
        }
        if (input.restoreDemand() || !input.takeStep()) {
            return;
        }
        doing = DECODING;
        if (state.isReadingBody()) {
            input.deliverBody();
        } else if (state.isTunnelling()) {
            input.deliverTunnelBytes();
        } else {
            decodeHead();
        }
    }

    private void decodeHead() {
        DefaultHttpRequest request = input.readHead();
        if (request == null) {
            return;
        }
        boolean ends = request.decoderResult().isSuccess() && !state.isReadingBody();
        Exchange exchange = Objects.requireNonNull(state.latestExchange());
        if (state.policy().reportsViolations) {
            exchange.request = request;
        }
        input.markUpgrade(exchange);
        if (exchange.mightSwitch()) {
            // The next protocol's handler may write as it is added, before the codec hears that it was replaced.
            output.passOnHeld();
        }
        if (state.policy().answersExpectation && state.hasEncoder()) {
            answerExpectation(request, exchange, ends);
        }
        input.deliverHead(request, ends);
    }

    /** Ahead of the head, which the application may answer at once. Behind earlier requests, the table sends it later. */
    private void answerExpectation(DefaultHttpRequest request, Exchange exchange, boolean empty) {
        // A request without a body has nothing to wait for, but botocore fails its next upload unless it gets the 100.
        if (exchange.awaitsContinue() || (empty && HttpUtil.is100ContinueExpected(request))) {
            request.headers().remove(HttpHeaderNames.EXPECT);
            if (state.isLatestFirst() && state.isOpen()) {
                follow(outbound(), output.sendContinue());
            }
        }
    }

    private void perform(Action action) {
        switch (action) {
            case LOOK_AHEAD -> input.lookAhead();
            case DROP_INPUT -> input.drop();
            case HAND_OVER -> input.handOver();
            case SEND_CONTINUE -> follow(outbound(), output.sendContinue());
            case REFUSE -> new ErrorResponses(state, output).refuseRequest(input.context(), input.announceRefusal());
            case REPORT_FAULT -> reportFault(input.announceRefusal());
            case END_INPUT -> input.end();
            case PASS_END_ON -> input.passEndOn();
            case FLUSH -> flush();
            case SHUT_OUTPUT -> shutOutput();
            case RESET, CLOSE -> closeChannel(action);
            case WAIT, DECODE -> throw new AssertionError(action);
        }
    }

    private void reportFault(RefusalEvent event) {
        state.report(Fact.LAST_EXCHANGE_OVER);
        input.context().fireExceptionCaught(new DecoderException(event.cause()));
    }

    private void flush() {
        ChannelHandlerContext ctx = outbound();
        boolean askedOfOtherChannel = state.isClosedByApplication() && !(ctx.channel() instanceof DuplexChannel);
        state.report(Fact.FLUSH_BEGUN);
        // Only a socket has output to wait for. One that was never used may be stuck in a TLS handshake.
        if (askedOfOtherChannel || !state.hasBeenUsed()) {
            state.report(Fact.OUTPUT_FLUSHED);
            return;
        }
        ctx.flush();
        ChannelFuture last = output.lastWrite();
        if (last != null && last.isSuccess()) {
            state.report(Fact.OUTPUT_FLUSHED);
        } else if (last != null && state.hasPeerEnded()) {
            // After a half-close, one more buffer can stall io_uring.
            closer().awaitFlush(last);
        } else {
            // An empty write completes after all earlier ones, behind any handler and on any transport.
            closer().awaitFlush(ctx.writeAndFlush(Unpooled.EMPTY_BUFFER));
        }
    }

    private void shutOutput() {
        if (!state.hasDecoder() || !closer().canLinger()) {
            state.report(Fact.LIMIT_REACHED);
            return;
        }
        state.report(Fact.OUTPUT_SHUT);
        closer().setResetOnClose(false);
        input.beginLingering();
        closer().shutOutput(input.context());
    }

    private void closeChannel(Action action) {
        state.report(Fact.CHANNEL_CLOSED);
        if (action == Action.RESET) {
            SocketClose.reset(outbound().channel());
        } else {
            closer().setResetOnClose(false);
            closer().close(outbound());
        }
    }

    /** As when memory runs out. Bytes may be missing now, so nothing after them can be framed. */
    private void fail(Throwable failure) {
        state.report(state.isOpen() ? Fact.FAULT : Fact.TRANSPORT_FAILED);
        state.report(Fact.LAST_EXCHANGE_OVER);
        ChannelHandlerContext ctx = state.hasDecoder() ? input.context() : outbound();
        ctx.fireExceptionCaught(failure instanceof Exception ? new DecoderException(failure) : failure);
    }

    /** There is nothing more to do now, so reading and the timers are brought in line with the state. */
    private void settle() {
        if (state.hasDecoder()) {
            input.settle();
        }
        if (!state.isRoutine() || input.isPaused() || closer != null) {
            // A peer that leaves with output unread is noticed by its reset.
            closer().runTimer(state.deadline(
                    input.isPaused() && outbound().channel().isWritable()));
            closer().setResetOnClose(state.mustCloseByReset());
        }
        if (unended != null || state.hasUnreadInput()) {
            watchUnendedResponse();
        }
    }

    private void watchUnendedResponse() {
        boolean holdsRequestUp = output.isInsideMessage() && state.isHoldingInput() && input.hasMoreThanLineEnds();
        if (holdsRequestUp && unended == null) {
            unended = new UnendedResponseLog(input.context());
        }
        if (unended != null) {
            unended.allow(holdsRequestUp ? UnendedResponseLog.patience(output.isBodyComplete()) : null);
        }
    }

    private void closerReports(Fact fact) {
        if (fact == Fact.LIMIT_REACHED) {
            releaseHeldRequests();
        }
        state.report(fact);
        run(fact == Fact.LIMIT_REACHED ? FOR_RELEASE : FOR_CALL);
    }

    private ChannelHandlerContext outbound() {
        if (outbound == null) {
            throw new IllegalStateException("the codec is not in a pipeline");
        }
        return outbound;
    }

    private ChannelCloser closer() {
        if (closer == null) {
            closer = new ChannelCloser(state.policy(), outbound().channel(), executor(), this::closerReports);
        }
        return closer;
    }
}
