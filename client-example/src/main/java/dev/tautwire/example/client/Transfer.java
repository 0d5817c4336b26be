package dev.tautwire.example.client;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One request and its response. */
final class Transfer {
    /** Some servers never send 100 (Continue). */
    private static final long CONTINUE_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Request request;
    private final Output output;
    private final Deadline deadline;
    private boolean answered;

    /** Null while the body is held back. */
    private @Nullable ChannelFuture bodySent;

    Transfer(Request request, Output output, Deadline deadline) {
        this.request = request;
        this.output = output;
        this.deadline = deadline;
    }

    void run(Connections connections) throws Failure, InterruptedException {
        Origin origin = request.origin();
        Link idle = connections.takeIdle(origin);
        if (idle != null) {
            output.note("Reusing the connection to " + origin);
            try {
                exchange(idle, connections);
                return;
            } catch (Failure failure) {
                // The server may have closed the connection just as the request left.
                boolean closed = failure.status == Failure.NO_RESPONSE || failure.status == Failure.CONNECTION_LOST;
                if (!closed || answered || !request.isRepeatable()) {
                    throw failure;
                }
            }
        }
        Link fresh = connections.open(origin, deadline);
        output.note("Connected to " + origin + " on " + connections.transportName());
        exchange(fresh, connections);
    }

    private void exchange(Link link, Connections connections) throws Failure, InterruptedException {
        try {
            sendRequest(link);
            HttpResponse response = awaitFinalResponse(link);
            HttpContent piece;
            do {
                piece = (HttpContent) next(link);
                output.content(piece);
            } while (!(piece instanceof LastHttpContent));
            // An early refusal ends an upload; an early success does not.
            if (bodySent != null && response.status().code() < 300) {
                finishUpload(bodySent);
            }
        } finally {
            connections.giveBack(request.origin(), link);
        }
    }

    private void sendRequest(Link link) throws Failure {
        HttpRequest head = request.head();
        output.request(head);
        if (request.body() == null) {
            bodySent = link.send(withoutBody(head));
            return;
        }
        bodySent = null;
        link.send(head);
        if (!HttpUtil.is100ContinueExpected(head)) {
            sendBody(link);
        }
    }

    /** Whole, since the codec must assume that a body follows a bare head, and would frame it in chunks. */
    private static HttpRequest withoutBody(HttpRequest head) {
        return new DefaultFullHttpRequest(
                head.protocolVersion(),
                head.method(),
                head.uri(),
                Unpooled.EMPTY_BUFFER,
                head.headers(),
                EmptyHttpHeaders.INSTANCE);
    }

    private HttpResponse awaitFinalResponse(Link link) throws Failure, InterruptedException {
        while (true) {
            HttpResponse response = nextResponse(link);
            answered = true;
            output.response(response);
            if (!isInterim(response)) {
                return response;
            }
            ((LastHttpContent) next(link)).release();
            if (bodySent == null && response.status().code() == 100) {
                sendBody(link);
            }
        }
    }

    /** A body that is held back goes anyway, if the server is silent. */
    private HttpResponse nextResponse(Link link) throws Failure, InterruptedException {
        if (bodySent == null) {
            HttpObject early = link.poll(Math.min(CONTINUE_TIMEOUT_NANOS, deadline.remainingNanos()));
            if (early != null) {
                return (HttpResponse) early;
            }
            sendBody(link);
        }
        return (HttpResponse) next(link);
    }

    private static boolean isInterim(HttpResponse response) {
        return response.status().code() < 200 && response.status().code() != 101;
    }

    private void sendBody(Link link) throws Failure {
        try {
            bodySent = link.sendBody(requireNonNull(request.body()).source().open());
        } catch (IOException e) {
            throw new Failure(Failure.CANNOT_READ, "Cannot read", e);
        }
    }

    /** A server that has answered and closed wants no more. */
    private void finishUpload(ChannelFuture upload) throws Failure, InterruptedException {
        if (!deadline.await(upload) && !(upload.cause() instanceof ClosedChannelException)) {
            throw Failure.of(upload.cause());
        }
    }

    private HttpObject next(Link link) throws Failure, InterruptedException {
        HttpObject next;
        do {
            next = link.poll(deadline.remainingNanos());
        } while (next == null);
        return next;
    }
}
