package dev.tautwire.netty.internal.server;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.Policy;
import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.connection.internal.ServerState;
import dev.tautwire.netty.ConnectionPhase;
import dev.tautwire.netty.internal.Notices;
import dev.tautwire.netty.internal.channel.EndOfInput;
import dev.tautwire.netty.internal.channel.HalfClosedEpoll;
import dev.tautwire.netty.internal.channel.OnExecutor;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpExpectationFailedEvent;
import io.netty.util.AttributeKey;
import io.netty.util.concurrent.EventExecutor;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A server connection as its handlers see it. Each call from the pipeline becomes a fact for the {@link ServerState},
 * after which the {@link ServerDriver} does whatever the table asks for.
 *
 * <p>Call it on {@link #executor()}, unless a method says otherwise.
 */
public final class ServerConnection {
    /** Set before a close that aborts. A close keeps its place among the writes, on any executor; a call would not. */
    private static final AttributeKey<Boolean> ABORTED = AttributeKey.valueOf(ServerConnection.class, "aborted");

    static {
        warnOfNewRelic();
    }

    private final ServerState state;
    private final ServerInput input;
    private final ServerOutput output;
    private final ServerDriver driver;

    public ServerConnection(DecoderOptions options) {
        this(options, Policy.Shape.SERVER_CODEC);
    }

    public ServerConnection(DecoderOptions options, Policy.Shape shape) {
        state = new ServerState(Policy.of(options.config(), shape));
        input = new ServerInput(options, state);
        output = new ServerOutput(state);
        driver = new ServerDriver(state, input, output);
    }

    private static void warnOfNewRelic() {
        try {
            Class.forName("com.newrelic.bootstrap.BootstrapAgent", false, ServerConnection.class.getClassLoader());
        } catch (ClassNotFoundException | LinkageError absent) {
            return;
        }
        Notices.warn("New Relic's agent starts its Netty transactions inside the stock decoder,"
                + " so it will not start one for a request that Tautwire decodes.");
    }

    /** Closes a channel so that an unfinished response cannot be taken for a whole one. Any thread. */
    public static ChannelFuture abortResponse(Channel channel) {
        channel.attr(ABORTED).set(true);
        return channel.flush().close();
    }

    /** The decoder's executor, or without one the encoder's. Any thread. */
    public EventExecutor executor() {
        return driver.executor();
    }

    /** Whether a half has been added to a pipeline. Any thread. */
    public boolean isAttached() {
        return driver.isAttached();
    }

    public void decoderAdded(ChannelHandlerContext ctx) {
        if (!ctx.executor().equals(ctx.channel().eventLoop())) {
            HalfClosedEpoll.watch(ctx.channel());
        }
        FallbackCloser.decoderAdded(ctx.pipeline(), this, state.policy().closesAtEndOfInput);
        input.attach(ctx);
        driver.decoderAdded(ctx);
    }

    public void encoderAdded(ChannelHandlerContext ctx, @Nullable Http1Config encoderConfig) {
        driver.encoderAdded(ctx);
        output.attach(ctx, executor(), encoderConfig);
    }

    /** Another codec, on the same executor, goes on with this connection. */
    public void codecMoved(ChannelHandlerContext ctx) {
        output.moveTo(ctx);
        input.moveTo(ctx);
        driver.encoderAdded(ctx);
    }

    public boolean hasMovedFrom(ChannelHandlerContext ctx) {
        return isAttached() && !input.context().equals(ctx);
    }

    public void decoderRemoved(ChannelHandlerContext ctx) {
        leaveGuardIfWhole(ctx);
        state.decoderRemoved();
        driver.advance();
    }

    public void encoderRemoved(ChannelHandlerContext ctx) {
        leaveGuardIfWhole(ctx);
        output.handlerRemoved(ctx);
        state.encoderRemoved();
        driver.advance();
    }

    /** Both halves go at once, so that nothing is decoded in between. */
    public void codecRemoved(ChannelHandlerContext ctx) {
        leaveGuardIfWhole(ctx);
        state.decoderRemoved();
        encoderRemoved(ctx);
    }

    private void leaveGuardIfWhole(ChannelHandlerContext ctx) {
        if (state.hasDecoder() && state.hasEncoder() && state.isOpen() && state.policy().closesAtEndOfInput) {
            HalfCloseGuard.leaveAfter(ctx, state.policy().config.halfCloseTimeout());
        }
    }

    // Inbound.

    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof ByteBuf bytes) {
            driver.receive(bytes);
        } else {
            ctx.fireChannelRead(message);
        }
    }

    public void channelReadComplete() {
        input.readComplete();
    }

    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        driver.advance();
        ctx.fireChannelWritabilityChanged();
    }

    /**
     * Only the events that mark the end of input wait behind held requests. Any other may be what the application needs
     * in order to answer, such as a timeout.
     */
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof ChannelInputShutdownEvent
                && ctx.channel().eventLoop().inEventLoop()) {
            HalfClosedEpoll.keepWritable(ctx.channel());
        }
        if (EndOfInput.isSignalledBy(event)) {
            state.report(Fact.PEER_ENDED);
            input.setSingleDecode(false);
        }
        if (state.isEndPending() && EndOfInput.mustFollowInput(event)) {
            input.withhold(event);
            driver.advanceAndDeliver();
            return;
        }
        if (event instanceof HttpExpectationFailedEvent) {
            failExpectation();
        }
        ctx.fireUserEventTriggered(event);
    }

    /** A handler is about to turn down a request's expectation, so its body may or may not follow. */
    private void failExpectation() {
        Exchange latest = state.latestExchange();
        // From another executor the event can come late, when the latest request is a different one.
        if (latest == null || !state.isReadingBody() || !(state.isLatestFirst() || latest.awaitsContinue())) {
            return;
        }
        if (state.policy().expectsNoBodyAfterFailedExpectation) {
            // As the stock decoder does, unless the client has shown that it sends the body anyway.
            if (!input.hasBytes() && !input.hasBodyBegun()) {
                reset();
            }
            return;
        }
        state.requestFailed();
        if (!state.hasEncoder()) {
            driver.closeAfterUnseenResponse();
        }
    }

    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        boolean released = cause instanceof IOException && driver.releaseHeldRequests();
        ctx.fireExceptionCaught(cause);
        if (released) {
            driver.report(Fact.TRANSPORT_FAILED);
        }
    }

    public void channelInactive(ChannelHandlerContext ctx) {
        if (input.awaitsNextStep()) {
            input.setSingleDecode(false);
            driver.advanceAndDeliver();
        }
        if (!state.policy().refusesCutOffMessage && state.isInsideHead()) {
            state.report(Fact.PEER_ENDED);
            driver.advanceAndDeliver();
        }
        driver.releaseHeldRequests();
        driver.report(Fact.CHANNEL_CLOSED);
        ctx.fireChannelInactive();
    }

    // Outbound.

    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        driver.write(ctx, message, promise);
    }

    public void flush(ChannelHandlerContext ctx) {
        output.flush(ctx);
    }

    public void read(ChannelHandlerContext ctx) {
        input.read(ctx);
    }

    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        if (state.isClosed() || !ctx.channel().isActive()) {
            output.passOnBatch(ctx);
            ctx.close(promise);
            return;
        }
        if (ctx.channel().hasAttr(ABORTED)) {
            state.report(Fact.RESPONSE_ABORTED);
        }
        driver.close(promise);
    }

    // Control.

    /** From another thread it is harmless, but may be out of date. */
    public ConnectionPhase phase() {
        if (!state.isOpen()) {
            return ConnectionPhase.CLOSING;
        }
        Exchange latest = state.latestExchange();
        if (latest != null && latest.hasSwitched()) {
            return ConnectionPhase.SWITCHED;
        }
        if (latest != null && state.isReadingBody()) {
            return latest.awaitsContinue() ? ConnectionPhase.RESPONDING : ConnectionPhase.READING_BODY;
        }
        if (state.hasUnreadInput()) {
            return ConnectionPhase.RESPONDING;
        }
        if (state.isInsideHead()) {
            return ConnectionPhase.READING_HEAD;
        }
        return latest == null ? ConnectionPhase.IDLE : ConnectionPhase.RESPONDING;
    }

    /** Whether both halves are at work, and no response is due. */
    boolean hasAnsweredAll() {
        return state.hasDecoder() && state.hasEncoder() && phase() == ConnectionPhase.IDLE;
    }

    /** From another thread it is harmless, but may be out of date. */
    public boolean owesContinue() {
        Exchange latest = state.latestExchange();
        return latest != null && latest.awaitsContinue() && state.isLatestFirst() && state.isReadingBody();
    }

    /** Any thread. */
    public void refuse(Violation kind) {
        OnExecutor.run(executor(), () -> {
            if (state.isReading() && phase() != ConnectionPhase.SWITCHED) {
                input.refuse(kind);
                driver.advance();
            }
        });
    }

    /** Any thread. */
    public void disableKeepAlive() {
        if (isAttached()) {
            OnExecutor.run(executor(), () -> state.report(Fact.KEEP_ALIVE_DISABLED));
        } else {
            state.report(Fact.KEEP_ALIVE_DISABLED);
        }
    }

    /** Takes the next input for the start of a request. Any thread. */
    public void reset() {
        if (isAttached()) {
            OnExecutor.run(executor(), () -> {
                input.reset();
                driver.advance();
            });
        }
    }

    /** Whether each read yields at most one step of decoding. */
    public void setSingleDecode(boolean single) {
        input.setSingleDecode(single);
    }

    /** Removes the codec, once the caller has installed the next protocol. Call on the executor of the caller. */
    public void removeForUpgrade(ChannelHandlerContext caller) {
        ChannelHandlerContext codec = input.context();
        Runnable remove = () -> {
            if (!codec.isRemoved()) {
                codec.pipeline().remove(codec.handler());
            }
        };
        if (executor().inEventLoop() && (driver.isBusy() || !input.hasBytes())) {
            remove.run();
        } else {
            // Removal would hand buffered bytes on at once, and the caller installs their handler only after this.
            caller.executor().execute(() -> OnExecutor.run(executor(), remove));
        }
    }

    Duration halfCloseTimeout() {
        return state.policy().config.halfCloseTimeout();
    }
}
