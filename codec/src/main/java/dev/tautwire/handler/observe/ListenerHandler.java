package dev.tautwire.handler.observe;

import dev.tautwire.handler.internal.ResponseProgress;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Follows the exchanges of one connection for its listeners. An exchange waits in a queue, becomes the one that is
 * being answered, and ends with the promise of its last write: only that tells whether a large response got out.
 */
final class ListenerHandler extends ChannelDuplexHandler {
    private final ServerListeners listeners;
    private final Queue<ObservedExchange> unanswered = new ArrayDeque<>(1);
    private final ResponseProgress responses = new ResponseProgress();

    /** The one whose request has not ended, though its response may have. */
    private @Nullable ObservedExchange reading;

    private @Nullable ObservedExchange answering;

    /** The one whose last write the codec is encoding at this moment. */
    private @Nullable ObservedExchange finishing;

    private boolean open;

    /** Whether the codec will fail whatever else is written. */
    private boolean outputEnded;

    ListenerHandler(ServerListeners listeners) {
        this.listeners = listeners;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        if (ctx.channel().isActive()) {
            opened(ctx);
        }
    }

    @Override
    public void channelActive(ChannelHandlerContext ctx) {
        opened(ctx);
        ctx.fireChannelActive();
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        closed(ctx);
        ctx.fireChannelInactive();
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        closed(ctx);
    }

    private void opened(ChannelHandlerContext ctx) {
        if (!open) {
            open = true;
            listeners.tell(ServerListener::connectionOpened, ctx.channel());
        }
    }

    private void closed(ChannelHandlerContext ctx) {
        if (open) {
            open = false;
            endOutput();
            listeners.tell(ServerListener::connectionClosed, ctx.channel());
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        HttpRequest request = MessageTypes.asRequest(message);
        if (request != null) {
            reading = new ObservedExchange(ctx.channel(), request);
            reading.markReceived();
            unanswered.add(reading);
            listeners.tell((listener, exchange) -> listener.requestReceived(exchange, request), reading);
        }
        if (reading != null && MessageTypes.isLast(message)) {
            reading = null;
        }
        ctx.fireChannelRead(message);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        HttpResponse head = responses.begins(message);
        boolean ends = responses.ends(message);
        if (head != null && !outputEnded) {
            answering = nextToAnswer(ctx);
            unanswered.remove();
            answering.beginResponse(head);
        }
        ObservedExchange exchange = answering;
        if (exchange != null) {
            exchange.countBody(message);
        }
        if (exchange != null && (ends || exchange.hasSwitched())) {
            writeLast(ctx, message, promise.unvoid(), exchange);
        } else {
            ctx.write(message, promise);
        }
    }

    private void writeLast(ChannelHandlerContext ctx, Object last, ChannelPromise promise, ObservedExchange exchange) {
        answering = null;
        finishing = exchange;
        promise.addListener((ChannelFutureListener) written -> end(exchange, written.isSuccess()));
        ctx.write(last, promise);
        finishing = null;
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof RefusalEvent refusal && !outputEnded) {
            refused(ctx, refusal);
            return;
        }
        if (event instanceof Leniency leniency) {
            listeners.tell((listener, channel) -> listener.leniencyUsed(channel, leniency), ctx.channel());
        } else if (event instanceof InvalidResponseEvent invalid && !outputEnded) {
            responseFailed(ctx, invalid);
        }
        ctx.fireUserEventTriggered(event);
    }

    private void refused(ChannelHandlerContext ctx, RefusalEvent event) {
        RemoteProtocolException cause = event.cause();
        HttpRequest head = event.head();
        if (head != null) {
            unanswered.add(new ObservedExchange(ctx.channel(), head));
        }
        ObservedExchange exchange = reading != null ? reading : nextToAnswer(ctx);
        exchange.refused(cause.kind(), event.responseHeaders());
        listeners.tell((listener, refused) -> listener.requestRefused(refused, cause), exchange);
        // A later handler may answer in the codec's place.
        ctx.fireUserEventTriggered(event);
        if (exchange.status() == 0 && ctx.channel().isActive()) {
            exchange.answeredByCodec(cause.status(), cause.kind().reason());
            end(exchange, true);
        }
        endOutput();
    }

    private void responseFailed(ChannelHandlerContext ctx, InvalidResponseEvent event) {
        ObservedExchange exchange = finishing != null ? finishing : answering != null ? answering : nextToAnswer(ctx);
        exchange.failed(InvalidResponseEvent.REASON);
        if (event.isReplaced()) {
            exchange.answeredByCodec(InvalidResponseEvent.STATUS, InvalidResponseEvent.REASON);
        }
        end(exchange, event.isReplaced());
        endOutput();
    }

    /** A response may answer a request that was never delivered. */
    private ObservedExchange nextToAnswer(ChannelHandlerContext ctx) {
        if (unanswered.isEmpty()) {
            unanswered.add(new ObservedExchange(ctx.channel()));
        }
        return unanswered.element();
    }

    private void endOutput() {
        outputEnded = true;
        if (answering != null) {
            end(answering, false);
            answering = null;
        }
        while (!unanswered.isEmpty()) {
            end(unanswered.remove(), false);
        }
    }

    private void end(ObservedExchange exchange, boolean sent) {
        if (!exchange.hasEnded()) {
            exchange.end();
            listeners.tell(sent ? ServerListener::responseSent : ServerListener::exchangeCutOff, exchange);
        }
    }
}
