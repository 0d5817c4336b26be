package dev.tautwire.handler.observe;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tautwire.handler.internal.Exchanges;
import dev.tautwire.handler.internal.ResponseProgress.Part;
import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.ViolationReport;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.internal.decode.DecoderFailures;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.EncoderException;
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

    /** Made for the first report: most connections never have one. */
    private @Nullable PendingReports reports;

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
            if (reports != null) {
                reports.tellRest();
            }
            listeners.tell(ServerListener::connectionClosed, ctx.channel());
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        HttpRequest request = MessageTypes.asRequest(message);
        if (request != null) {
            received(new ObservedExchange(ctx.channel(), request), request);
        }
        ObservedExchange exchange = reading;
        if (exchange != null && MessageTypes.isLast(message)) {
            reading = null;
            refuseIfFailed(
                    exchange, requireNonNull(MessageTypes.asContent(message)).decoderResult());
        }
        ctx.fireChannelRead(message);
    }

    private void received(ObservedExchange exchange, HttpRequest request) {
        reading = exchange;
        exchange.markReceived();
        exchanges.add(exchange);
        listeners.tell((listener, received) -> listener.requestReceived(received, request), exchange);
        if (reports != null) {
            reports.claimForRequest(exchange);
        }
        refuseIfFailed(exchange, request.decoderResult());
    }

    /** Under the preset a refusal is no event, but a message that the application answers. */
    private void refuseIfFailed(ObservedExchange exchange, DecoderResult result) {
        RemoteProtocolException fault = result.isFailure() ? DecoderFailures.faultOf(result) : null;
        if (fault != null) {
            refuseOnce(exchange, fault);
        }
    }

    private void refuseOnce(ObservedExchange exchange, RemoteProtocolException cause) {
        if (exchange.refusal() == null) {
            exchange.refused(cause);
            listeners.tell((listener, refused) -> listener.requestRefused(refused, cause), exchange);
        }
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
            return promise.unvoid().addListener((ChannelFutureListener) written -> endSwitch(exchange, written));
        }
        if (!part.ends()) {
            return promise;
        }
        return promise.unvoid().addListener((ChannelFutureListener) written -> endWith(exchange, written));
    }

    /** A switch that was refused ends with the answer that took its place. */
    private void endSwitch(ObservedExchange exchange, ChannelFuture written) {
        if (exchange.hasSwitched()) {
            endWith(exchange, written);
        }
    }

    /** Only the promise tells why a write failed that was held on its way to the codec. */
    private void endWith(ObservedExchange exchange, ChannelFuture written) {
        boolean sent = written.isSuccess();
        if (!sent && !exchange.hasEnded() && written.cause() instanceof EncoderException refused) {
            exchange.failed(requireNonNullElse(refused.getCause(), refused));
        }
        end(exchange, sent);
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
        } else if (event instanceof ViolationReport report) {
            reported(ctx, report);
        }
        ctx.fireUserEventTriggered(event);
    }

    private void reported(ChannelHandlerContext ctx, ViolationReport report) {
        if (reports == null) {
            reports = new PendingReports(listeners, ctx.channel());
        }
        reports.add(report, PendingReports.isOfResponse(report) ? exchanges.answering() : reading);
    }

    private void refused(ChannelHandlerContext ctx, RefusalEvent event) {
        RemoteProtocolException cause = event.cause();
        if (exchanges.takeBackRefusedSwitch(event)) {
            exchanges.next().takeBackResponse();
        }
        if (reading == null && exchanges.isOfNewRequest(event)) {
            exchanges.add(new ObservedExchange(ctx.channel(), event));
        }
        ObservedExchange exchange = reading != null ? reading : exchanges.next();
        if (reports != null) {
            reports.claimForRequest(exchange);
        }
        refuseOnce(exchange, cause);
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
        exchange.failed(event.cause());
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
        if (reports != null) {
            reports.claimForResponse(exchange);
        }
        if (!exchange.hasEnded()) {
            exchange.end();
            listeners.tell(sent ? ServerListener::responseSent : ServerListener::exchangeCutOff, exchange);
        }
    }
}
