package dev.tautwire.handler.internal;

import dev.tautwire.handler.internal.ResponseProgress.Part;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.wire.Violation;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Pairs the responses that pass a handler with the requests that passed it.
 *
 * @param <T> what the handler keeps about a request
 */
public final class Exchanges<T> {
    private final ResponseProgress responses = new ResponseProgress();
    private final Deque<T> unanswered = new ArrayDeque<>(1);
    private final Supplier<T> unseenRequest;
    private @Nullable T answering;

    /** The supplier stands in for a request that is answered though it never passed, as when the codec refused it. */
    public Exchanges(Supplier<T> unseenRequest) {
        this.unseenRequest = unseenRequest;
    }

    public void add(T request) {
        unanswered.add(request);
    }

    /** Call this for each write, and {@link #passedOn} after it. */
    public Part follow(Object message) {
        Part part = responses.follow(message);
        if (part.begins()) {
            answering = unanswered.isEmpty() ? unseenRequest.get() : unanswered.remove();
        }
        return part;
    }

    /** A response that has ended stays {@linkplain #current current} until this call, since the codec may refuse it. */
    public void passedOn() {
        if (!responses.isUnderWay()) {
            answering = null;
        }
    }

    /**
     * The codec refuses a WebSocket handshake in HTTP/1.0 only as its 101 is written. This makes that request the
     * {@linkplain #next next} again, and returns whether the refusal was of this kind.
     */
    public boolean takeBackRefusedSwitch(RefusalEvent refusal) {
        if (answering == null || refusal.cause().kind() != Violation.WEBSOCKET_NEEDS_HTTP_1_1) {
            return false;
        }
        unanswered.addFirst(answering);
        answering = null;
        responses.reset();
        return true;
    }

    /** Whether a refusal is of a request that has not passed the handler, and is still to be {@linkplain #add added}. */
    public boolean isOfNewRequest(RefusalEvent refusal) {
        return refusal.head() != null || unanswered.isEmpty();
    }

    /** The request that is being answered, if any. */
    public @Nullable T answering() {
        return answering;
    }

    /** The request that is being answered, or else the {@linkplain #next next}. */
    public T current() {
        return answering != null ? answering : next();
    }

    /** The oldest request whose response has not begun. */
    public T next() {
        if (unanswered.isEmpty()) {
            unanswered.add(unseenRequest.get());
        }
        return unanswered.element();
    }

    /** Hands over each request whose response has not ended, oldest first. Follow no writes after this. */
    public void abandon(Consumer<T> action) {
        if (answering != null && responses.isUnderWay()) {
            action.accept(answering);
        }
        while (!unanswered.isEmpty()) {
            action.accept(unanswered.remove());
        }
    }
}
