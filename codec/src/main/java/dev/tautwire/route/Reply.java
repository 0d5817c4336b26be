package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpResponseStatus.CONTINUE;

import dev.tautwire.handler.internal.Expectations;
import dev.tautwire.handler.internal.Responses;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.stream.ChunkedBody;
import dev.tautwire.netty.stream.ChunkedBodyHandler;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the response of one call, and refuses parts that are out of order. Runs on the router's executor. */
final class Reply {
    private final RouterHandler connection;
    private final ChannelHandlerContext ctx;
    private final HttpRequest request;
    private final boolean expectsContinue;
    private boolean continued;
    private boolean begun;
    /** Nothing more may be written, though a {@link ChunkedBody} may still be on its way. */
    private boolean complete;

    private boolean ended;
    /** Also read by the threads of {@link Call#blocking}. */
    private volatile boolean aborted;

    private @Nullable List<Runnable> cleanUps;

    Reply(RouterHandler connection, ChannelHandlerContext ctx, HttpRequest request) {
        this.connection = connection;
        this.ctx = ctx;
        this.request = request;
        this.expectsContinue = Expectations.isContinueExpected(request);
    }

    /** Asks for the body, if the client is waiting to be asked. RFC 9110 section 10.1.1. */
    void sendContinue() {
        if (!begun && !continued && expectsContinue) {
            send(Responses.informational(CONTINUE));
        }
    }

    void send(HttpObject part) {
        HttpResponse head = MessageTypes.asResponse(part);
        if (!admit(part, head != null)) {
            return;
        }
        boolean last = MessageTypes.isLast(part);
        if (head != null && MessageTypes.isInterim(head)) {
            continued |= head.status().code() == 100;
            write(part);
            return;
        }
        if (head != null && !last && head.status().code() < 300) {
            // A route that streams may ask for the body after this, when a 100 could no longer be sent.
            sendContinue();
        }
        begun = true;
        complete = last;
        write(part);
        if (last) {
            end();
        } else if (head != null) {
            connection.proceed(ctx);
        }
    }

    void send(ChunkedBody body) {
        if (!admit(body, false)) {
            return;
        }
        if (request.method().equals(HttpMethod.HEAD)) {
            body.release();
            send(LastHttpContent.EMPTY_LAST_CONTENT);
            return;
        }
        // Added only now, so that connections that never stream do not pay for it.
        if (ctx.pipeline().get(ChunkedBodyHandler.class) == null) {
            ctx.pipeline().addBefore(ctx.name(), null, new ChunkedBodyHandler());
        }
        complete = true;
        write(body).addListener(written -> end());
    }

    /** Releases a part that cannot be written, and throws unless the reason is that the call was cut short. */
    private boolean admit(Object part, boolean isHead) {
        if (!aborted && !complete && isHead != begun) {
            return true;
        }
        ReferenceCountUtil.release(part);
        if (aborted) {
            return false;
        }
        throw new IllegalStateException(begun ? "the call has been answered" : "a body was sent before its head");
    }

    private ChannelFuture write(Object part) {
        ChannelFuture written = ctx.write(part, new LoggedPromise(ctx));
        connection.flushSoon(ctx);
        return written;
    }

    /** Answers with an error. If a response is under way, it is left unfinished instead, so that the peer can tell. */
    void fail(FullHttpResponse error) {
        if (!begun) {
            send(error);
        } else {
            error.release();
            if (!complete) {
                close();
            }
        }
        aborted = true;
    }

    /** Closes after what has been written. An unfinished response is aborted, so that it does not look complete. */
    void close() {
        boolean unfinished = begun && !complete;
        abort();
        if (unfinished) {
            Http1ServerCodec.abortResponse(ctx.channel());
        } else {
            ctx.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
        }
    }

    /** From now on, whatever is sent is dropped. */
    void abort() {
        aborted = true;
        begun = true;
        cleanUp();
    }

    /** The response has been written, here or by an upgrader. */
    void end() {
        begun = true;
        complete = true;
        ended = true;
        cleanUp();
        connection.proceed(ctx);
    }

    void onEnd(Runnable cleanUp) {
        if (cleanUps == null) {
            cleanUps = new ArrayList<>(2);
        }
        cleanUps.add(cleanUp);
        if (ended || aborted) {
            cleanUp();
        }
    }

    void forget(Runnable cleanUp) {
        if (cleanUps != null) {
            cleanUps.remove(cleanUp);
        }
    }

    private void cleanUp() {
        List<Runnable> tasks = cleanUps;
        if (tasks == null) {
            return;
        }
        cleanUps = null;
        for (Runnable task : tasks) {
            try {
                task.run();
            } catch (RuntimeException failure) {
                RouterHandler.LOG.log(Level.WARNING, "A call's onEnd task failed", failure);
            }
        }
    }

    boolean isContinueExpected() {
        return expectsContinue;
    }

    boolean hasBegun() {
        return begun;
    }

    boolean hasEnded() {
        return ended;
    }

    boolean isAborted() {
        return aborted;
    }
}
