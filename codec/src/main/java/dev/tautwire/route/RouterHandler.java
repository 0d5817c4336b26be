package dev.tautwire.route;

import dev.tautwire.handler.internal.Departures;
import dev.tautwire.handler.life.DrainEvent;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.internal.channel.EndOfInput;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Runs the calls of one connection, one at a time, so that responses keep their order. Input that cannot be used yet (a
 * pipelined request, or a body that its route has not asked for) waits, and reading pauses while it does.
 */
final class RouterHandler extends ChannelInboundHandlerAdapter {
    static final System.Logger LOG = System.getLogger(Router.class.getName());

    private final Router router;
    private final Route dispatch;
    private final Deque<Object> waiting = new ArrayDeque<>(0);
    private @Nullable Call current;
    /** Added at the first pause, so that other connections pay nothing for it. */
    private @Nullable ReadPause reading;

    private boolean delivering;
    private boolean flushOwed;
    private boolean draining;
    private boolean inputEnded;

    RouterHandler(Router router) {
        this.router = router;
        this.dispatch = router::dispatch;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (delivering || !waiting.isEmpty() || !deliver(ctx, message)) {
            waiting.add(message);
        }
        if (reading != null) {
            reading.messageArrived();
        }
        updateReading(ctx);
    }

    /** Returns false if the message has to wait. */
    private boolean deliver(ChannelHandlerContext ctx, Object message) {
        HttpRequest request = MessageTypes.asRequest(message);
        HttpContent piece = MessageTypes.asContent(message);
        if (request == null && piece == null) {
            ctx.fireChannelRead(message);
            return true;
        }
        if (request != null && (current != null || isCongested(ctx))) {
            return false;
        }
        delivering = true;
        try {
            if (request != null) {
                begin(ctx, request);
            }
            return piece == null || deliverPiece(piece);
        } finally {
            delivering = false;
            retireIfOver();
        }
    }

    private void begin(ChannelHandlerContext ctx, HttpRequest request) {
        Call call = new Call(router, this, ctx, request);
        current = call;
        if (request.decoderResult().isSuccess()) {
            call.run(dispatch);
        } else {
            call.refuseMalformed(request.decoderResult());
        }
    }

    private boolean deliverPiece(HttpContent piece) {
        if (current == null) {
            piece.release();
            return true;
        }
        return current.body.offer(piece);
    }

    /** Responses to one read share one flush. */
    void flushSoon(ChannelHandlerContext ctx) {
        if (delivering) {
            flushOwed = true;
        } else {
            ctx.flush();
        }
    }

    /** Delivers waiting input after the current call has moved on. It uses a task, so that no route is re-entered. */
    void proceed(ChannelHandlerContext ctx) {
        if (!delivering) {
            retireIfOver();
            if ((reading != null && reading.isPaused()) || !waiting.isEmpty()) {
                ctx.executor().execute(() -> deliverWaiting(ctx));
            }
        }
    }

    private void deliverWaiting(ChannelHandlerContext ctx) {
        while (!delivering && !waiting.isEmpty() && ctx.channel().isActive()) {
            Object message = waiting.remove();
            if (!deliver(ctx, message)) {
                waiting.addFirst(message);
                break;
            }
        }
        flushIfOwed(ctx);
        updateReading(ctx);
    }

    private void retireIfOver() {
        if (current != null && current.reply.hasEnded() && current.body.hasEnded()) {
            current.body.discard();
            current = null;
        }
    }

    private void updateReading(ChannelHandlerContext ctx) {
        boolean full = !waiting.isEmpty() || (current != null && holdsBodyBack(ctx, current));
        if (full && reading == null) {
            reading = ReadPause.before(ctx);
        }
        if (reading != null) {
            reading.setPaused(full);
        }
    }

    /** Reading also pauses while a client waits for 100 (Continue), so that the wait does not count as its timeout. */
    private static boolean holdsBodyBack(ChannelHandlerContext ctx, Call call) {
        if (call.body.isBeingRead()) {
            return isCongested(ctx);
        }
        return call.body.isUndecided() && call.reply.isContinueExpected();
    }

    boolean isDraining() {
        return draining;
    }

    boolean hasInputEnded() {
        return inputEnded;
    }

    private static boolean isCongested(ChannelHandlerContext ctx) {
        return !ctx.channel().isWritable();
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        if (!waiting.isEmpty()) {
            deliverWaiting(ctx);
        }
        flushIfOwed(ctx);
        ctx.fireChannelReadComplete();
    }

    private void flushIfOwed(ChannelHandlerContext ctx) {
        if (flushOwed) {
            flushOwed = false;
            ctx.flush();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        if (!isCongested(ctx)) {
            if (current != null) {
                current.writable();
            }
            proceed(ctx);
        }
        ctx.fireChannelWritabilityChanged();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof DrainEvent) {
            draining = true;
            if (current != null) {
                current.serverStopping();
            }
        } else if (EndOfInput.isSignalledBy(event) && !inputEnded) {
            inputEnded = true;
            if (current != null) {
                current.inputEnded();
            }
        }
        ctx.fireUserEventTriggered(event);
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        abort();
        ctx.fireChannelInactive();
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        abort();
        updateReading(ctx);
    }

    private void abort() {
        while (!waiting.isEmpty()) {
            ReferenceCountUtil.release(waiting.remove());
        }
        Call call = current;
        current = null;
        if (call != null) {
            call.abort();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        // A peer that vanishes or breaks a protocol is routine.
        boolean routine = cause instanceof IOException
                || cause instanceof DecoderException
                || Departures.isReportedBy(cause)
                || Departures.isHttp2Fault(cause)
                || Departures.isRefusedHandshake(cause);
        LOG.log(routine ? System.Logger.Level.DEBUG : System.Logger.Level.WARNING, "Closing a connection", cause);
        Http1ServerCodec.abortResponse(ctx.channel());
    }
}
