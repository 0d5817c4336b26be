package dev.tautwire.netty;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.ExchangeQueue;
import dev.tautwire.netty.internal.channel.LingeringClose;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.DecoderException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the two halves of a server connection in step: whose turn it is, and when the connection ends.
 *
 * <p>Requests join a queue of exchanges, and responses finish them from the front. When one finishes, the next request
 * is decoded, or a refusal that has waited for its turn is sent, or the connection closes. With standalone handlers,
 * or after an upgrade, either half may be missing.
 */
final class ServerSession {
    private final Http1Config config;
    private final ExchangeQueue exchanges = new ExchangeQueue(Role.SERVER);

    private @Nullable ServerInput input;
    private @Nullable ServerOutput output;

    /** Why the latest request is refused, until its turn comes. */
    private @Nullable RefusalEvent refusal;

    private boolean sawRequest;
    private boolean peerSaidLast;
    private boolean keepAliveDisabled;
    private boolean inputEnded;
    private boolean sendingError;
    private boolean closing;
    private boolean lingering;

    ServerSession(Http1Config config) {
        this.config = config;
    }

    void attach(ServerInput half) {
        input = half;
    }

    void attach(ServerOutput half) {
        output = half;
    }

    void detachInput() {
        input = null;
    }

    void detachOutput(ServerOutput half) {
        // A replacement is attached before the half that it replaces is detached.
        if (half.equals(output)) {
            output = null;
        }
        if (input != null) {
            input.resume();
        }
    }

    /** Whether the next request may be decoded now. A peer that does not read its responses gets no more of them. */
    boolean wantsRequest() {
        if (output == null) {
            return true;
        }
        if (!exchanges.isEmpty()) {
            Exchange last = exchanges.last();
            if (exchanges.size() >= config.maxPipelinedRequests() || !last.mayBeFollowed() || keepAliveDisabled) {
                return false;
            }
        }
        return output.isWritable();
    }

    Exchange beginExchange() {
        sawRequest = true;
        if (output == null && !exchanges.isEmpty()) {
            exchanges.removeFirst();
        }
        return exchanges.add();
    }

    /** Answers the latest request's expectation, now or in its turn, if that is the codec's job. */
    boolean continueIfConfigured() {
        if (!config.continueImmediately() || output == null) {
            return false;
        }
        proceed();
        return true;
    }

    void requestData() {
        exchanges.last().requestData();
    }

    void endRequest() {
        Exchange exchange = exchanges.last();
        exchange.endOfMessage(Role.CLIENT);
        peerSaidLast = !exchange.keepAlive() && exchange.awaitsResponse() && !keepAliveDisabled;
        if (output == null && input != null && peerSaidLast && !exchange.mightSwitch()) {
            input.discard();
        }
    }

    /** The latest request cannot be read further. The application may still answer it. */
    void failRequest() {
        exchanges.last().fail(Role.CLIENT);
        peerSaidLast = false;
        if (input != null) {
            input.discard();
        }
    }

    /** A handler is about to turn down the latest request's expectation, so its body may or may not follow. */
    void failExpectation() {
        failRequest();
        if (output == null && input != null) {
            // Without an encoder the answer goes unseen, but it has been written by the time a task runs.
            ChannelHandlerContext ctx = input.context();
            ctx.executor()
                    .execute(() -> ctx.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE));
        }
    }

    /** Refuses the latest request, after the responses that are owed before it. */
    void refuse(RemoteProtocolException fault) {
        refuse(new RefusalEvent(fault, null));
    }

    void refuse(RefusalEvent event) {
        failRequest();
        if (output != null) {
            refusal = event;
            proceed();
        } else if (input != null) {
            ChannelHandlerContext ctx = input.context();
            ctx.fireExceptionCaught(new DecoderException(event.cause()));
            ctx.close();
        }
    }

    void endOfInput() {
        inputEnded = true;
        if (lingering && output != null) {
            output.context().close();
        } else {
            proceed();
        }
    }

    /**
     * The exchange that a new response belongs to. One that answers nothing ends the connection, since the peer would
     * take it for the answer to its next request; unless no request ever came through here.
     */
    Exchange exchangeToAnswer() {
        if (exchanges.isEmpty()) {
            Exchange exchange = exchanges.add();
            if (!sawRequest || input == null) {
                exchange.assumeRequest("GET", true);
                exchange.endOfMessage(Role.CLIENT);
            }
        }
        if (keepAliveDisabled && exchanges.size() == 1) {
            exchanges.first().disableKeepAlive();
        }
        return exchanges.first();
    }

    /** A response is about to end with this write. Returns the promise to write it with. */
    ChannelPromise endResponse(ChannelPromise promise) {
        Exchange exchange = exchanges.first();
        exchange.endOfMessage(Role.SERVER);
        if (input == null && exchange.isSendingBody(Role.CLIENT)) {
            exchange.endOfMessage(Role.CLIENT);
        }
        if (retireFinished()) {
            return promise;
        }
        stopExchanges();
        return promise.unvoid().addListener(written -> closeGently());
    }

    /** A write was refused, so the response under way cannot be completed. */
    void failResponse() {
        ServerOutput half = output;
        if (half != null && !sendingError) {
            sendingError = true;
            InvalidResponseEvent event =
                    new InvalidResponseEvent(exchangeToAnswer().awaitsResponse());
            half.context().fireUserEventTriggered(event);
            if (!closing && event.isReplaced() && exchangeToAnswer().awaitsResponse()) {
                half.sendError(InvalidResponseEvent.STATUS, InvalidResponseEvent.REASON, event.responseHeaders());
            }
        }
        closeAfterOutput();
    }

    void openTunnel() {
        if (input != null) {
            input.openTunnel();
        }
    }

    /** Does whatever the last step has made possible. */
    void proceed() {
        if (closing || output == null) {
            return;
        }
        if (refusal != null && exchanges.size() == 1) {
            sendRefusal(refusal, output);
        } else if (!retireFinished() || (inputEnded && exchanges.isEmpty())) {
            closeAfterOutput();
        } else if (config.continueImmediately()
                && !exchanges.isEmpty()
                && exchanges.first().awaitsContinue()) {
            output.sendContinue();
        } else if (input != null) {
            input.resume();
        }
    }

    /** Returns false if a finished exchange was the last that the connection can carry. */
    private boolean retireFinished() {
        while (!exchanges.isEmpty() && exchanges.first().isOver()) {
            if (!exchanges.first().keepAlive()) {
                return false;
            }
            exchanges.removeFirst();
        }
        return true;
    }

    private void sendRefusal(RefusalEvent event, ServerOutput half) {
        refusal = null;
        if (input != null) {
            input.context().fireUserEventTriggered(event);
        }
        if (!closing && exchanges.first().awaitsResponse()) {
            sendingError = true;
            half.sendError(event.cause().status(), event.cause().kind().reason(), event.responseHeaders());
        } else {
            // A handler that answered may count on a channelReadComplete to flush, and none need follow.
            half.context().flush();
        }
        closeAfterOutput();
    }

    void disableKeepAlive() {
        keepAliveDisabled = true;
    }

    /** The exchange of the latest request, unless it is over. */
    @Nullable
    Exchange latestExchange() {
        return exchanges.isEmpty() ? null : exchanges.last();
    }

    boolean isClosing() {
        return closing;
    }

    boolean isLingering() {
        return lingering;
    }

    /** While this holds, small responses gather in one buffer. */
    boolean isDecodingPipelinedInput() {
        return input != null && input.isDecodingWithMoreToCome();
    }

    void passOnBatch() {
        if (output != null) {
            output.passOnBatch();
        }
    }

    void read(ChannelHandlerContext ctx) {
        if (input == null) {
            ctx.read();
        } else {
            input.read(ctx);
        }
    }

    /** The application closes. */
    void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        passOnBatch();
        if (lingering || (sawRequest && input != null && input.hasUnreadInput() && linger())) {
            ChannelPromise closed = promise.unvoid();
            ctx.channel().closeFuture().addListener(done -> closed.trySuccess());
        } else {
            ctx.close(promise);
        }
    }

    private void stopExchanges() {
        closing = true;
        if (input != null) {
            input.discard();
        }
    }

    private void closeAfterOutput() {
        if (!closing && output != null) {
            stopExchanges();
            output.context().writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> closeGently());
        }
    }

    /** Only a peer that called its request the last, and has sent no more, is known to have nothing in flight. */
    private void closeGently() {
        boolean moreMayCome = input != null && (!peerSaidLast || input.hasUnreadInput());
        if (lingering || (moreMayCome && linger())) {
            return;
        }
        if (output != null) {
            output.context().close();
        }
    }

    private boolean linger() {
        if (input == null
                || output == null
                || inputEnded
                || !LingeringClose.isPossible(output.context().channel(), config.lingerTimeout())) {
            return false;
        }
        closing = true;
        lingering = true;
        input.drain();
        LingeringClose.begin(output.context(), config.lingerTimeout());
        return true;
    }
}
