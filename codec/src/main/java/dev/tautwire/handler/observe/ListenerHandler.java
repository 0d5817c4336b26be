package dev.tautwire.handler.observe;

import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.Exchanges;
import dev.tautwire.handler.internal.ResponseProgress.Part;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/**
 * Follows the exchanges of one connection for its listeners. An exchange waits in a queue, becomes the one that is
 * being answered, and ends with the promise of its last write: only that tells whether a large response got out.
 */
final class ListenerHandler extends ChannelDuplexHandler {
    private final ServerListeners listeners;
    private final Exchanges<ObservedExchange> exchanges = new Exchanges<>(this::unseenRequest);
    private @Nullable Channel channel;

    /** The one whose request has not ended, though its response may have. */
    private @Nullable ObservedExchange reading;

    private boolean open;

    /** Whether the codec will fail whatever else is written. */
    private boolean outputEnded;

    ListenerHandler(ServerListeners listeners) {
        this.listeners = listeners;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        channel = ctx.channel();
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
            exchanges.add(reading);
            listeners.tell((listener, exchange) -> listener.requestReceived(exchange, request), reading);
        }
        if (reading != null && MessageTypes.isLast(message)) {
            reading = null;
        }
        ctx.fireChannelRead(message);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        Part part = outputEnded ? Part.NONE : exchanges.follow(message);
        ctx.write(message, part == Part.NONE ? promise : observe(part, message, promise));
        exchanges.passedOn();
    }

    /** Returns the promise to write with. */
    private ChannelPromise observe(Part part, Object message, ChannelPromise promise) {
        ObservedExchange exchange = exchanges.current();
        if (part.begins()) {
            exchange.beginResponse(requireNonNull(MessageTypes.asResponse(message)));
        } else if (exchange.hasSwitched()) {
            return promise;
        }
        exchange.countBody(message);
        if (exchange.hasSwitched()) {
            return promise.unvoid()
                    .addListener((ChannelFutureListener) written -> endSwitch(exchange, written.isSuccess()));
        }
        if (!part.ends()) {
            return promise;
        }
        return promise.unvoid().addListener((ChannelFutureListener) written -> end(exchange, written.isSuccess()));
    }

    /** A switch that was refused ends with the answer that took its place. */
    private void endSwitch(ObservedExchange exchange, boolean sent) {
        if (exchange.hasSwitched()) {
            end(exchange, sent);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof RefusalEvent refusal && !outputEnded) {
            refused(ctx, refusal);
            return;
        }
        if (event instanceof Leniency leniency) {
            listeners.tell((listener, where) -> listener.leniencyUsed(where, leniency), ctx.channel());
        } else if (event instanceof InvalidResponseEvent invalid && !outputEnded) {
            responseFailed(invalid);
        }
        ctx.fireUserEventTriggered(event);
    }

    private void refused(ChannelHandlerContext ctx, RefusalEvent event) {
        RemoteProtocolException cause = event.cause();
        if (exchanges.takeBackRefusedSwitch(event)) {
            exchanges.next().takeBackResponse();
        }
        HttpRequest head = event.head();
        if (head != null) {
            exchanges.add(new ObservedExchange(ctx.channel(), head));
        }
        ObservedExchange exchange = reading != null ? reading : exchanges.next();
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

    private void responseFailed(InvalidResponseEvent event) {
        ObservedExchange exchange = exchanges.current();
        exchange.failed(InvalidResponseEvent.REASON);
        if (event.isReplaced()) {
            exchange.answeredByCodec(InvalidResponseEvent.STATUS, InvalidResponseEvent.REASON);
        }
        end(exchange, event.isReplaced());
        endOutput();
    }

    private ObservedExchange unseenRequest() {
        return new ObservedExchange(requireNonNull(channel));
    }

    private void endOutput() {
        outputEnded = true;
        exchanges.abandon(exchange -> {
            // A switch ends with the promise of its head.
            if (!exchange.hasSwitched()) {
                end(exchange, false);
            }
        });
    }

    private void end(ObservedExchange exchange, boolean sent) {
        if (!exchange.hasEnded()) {
            exchange.end();
            listeners.tell(sent ? ServerListener::responseSent : ServerListener::exchangeCutOff, exchange);
        }
    }
}
