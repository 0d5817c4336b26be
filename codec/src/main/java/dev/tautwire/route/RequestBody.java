package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE;

import dev.tautwire.netty.internal.MessageTypes;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpContent;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** Where the pieces of a request's body go: to the route's receiver, or nowhere once it has answered without one. */
final class RequestBody {
    private final Call call;
    private @Nullable BodyReceiver<HttpContent> receiver;
    /** The end may wait here without pausing the connection, since nothing of this request follows it. */
    private @Nullable HttpContent heldEnd;

    private boolean claimed;
    private boolean ended;

    RequestBody(Call call) {
        this.call = call;
    }

    /** Collects a body of bounded size. It is copied, since many small slices could pin many large read buffers. */
    static BodyReceiver<HttpContent> collecting(int maxBytes, BodyReceiver<byte[]> receiver) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        return piece -> {
            ByteBuf data = piece.content();
            requireAtMost(maxBytes, (long) bytes.size() + data.readableBytes());
            data.getBytes(data.readerIndex(), bytes, data.readableBytes());
            if (MessageTypes.isLast(piece)) {
                receiver.receive(bytes.toByteArray());
            }
        };
    }

    static void requireAtMost(int maxBytes, long length) {
        if (length > maxBytes) {
            throw new StatusException(REQUEST_ENTITY_TOO_LARGE, "The body may have up to " + maxBytes + " bytes");
        }
    }

    void readWith(BodyReceiver<HttpContent> newReceiver) {
        if (claimed) {
            throw new IllegalStateException("the body has been read, or was dropped when the response began");
        }
        claimed = true;
        receiver = newReceiver;
        HttpContent end = heldEnd;
        if (end != null) {
            heldEnd = null;
            // In a task, so that a receiver never runs before the method that sets it has returned.
            ended = false;
            call.executor().execute(() -> call.deliverLate(end));
        }
    }

    /** Takes ownership of a piece, or returns false if the route has yet to say what becomes of it. */
    boolean offer(HttpContent piece) {
        if (piece.decoderResult().isFailure()) {
            call.refuseMalformed(piece.decoderResult());
        }
        claimed |= call.isAnswered();
        boolean last = MessageTypes.isLast(piece);
        ended |= last;
        if (claimed) {
            deliver(piece, last);
        } else if (last) {
            heldEnd = piece;
        }
        return claimed || last;
    }

    private void deliver(HttpContent piece, boolean last) {
        BodyReceiver<HttpContent> target = receiver;
        if (last) {
            receiver = null;
        }
        try {
            if (target != null) {
                target.receive(piece);
            }
        } catch (Throwable failure) {
            call.fail(failure);
        } finally {
            piece.release();
        }
    }

    /** Drops what is left of the body. */
    void discard() {
        claimed = true;
        receiver = null;
        if (heldEnd != null) {
            heldEnd.release();
            heldEnd = null;
        }
    }

    /** Whether more is to come, and the route has yet to say what becomes of it. */
    boolean isUndecided() {
        return !claimed && !ended && !call.isAnswered();
    }

    boolean isBeingRead() {
        return receiver != null;
    }

    boolean hasEnded() {
        return ended;
    }
}
