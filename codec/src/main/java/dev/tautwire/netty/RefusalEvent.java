package dev.tautwire.netty;

import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/**
 * The user event that the server codec fires when it refuses a request, just before it answers and closes. A handler
 * may add fields to that answer, or write a full response of its own instead, before it returns. That takes a
 * handler on the executor of the codec: one on another executor hears of the refusal after the answer.
 */
public final class RefusalEvent {
    private final RemoteProtocolException cause;
    private final @Nullable HttpRequest head;
    private final HttpHeaders responseHeaders = new DefaultHttpHeaders();

    /** <b>Not API.</b> */
    public RefusalEvent(RemoteProtocolException cause, @Nullable HttpRequest head) {
        this.cause = cause;
        this.head = head;
    }

    /** What was wrong, where, and the status that says so. */
    public RemoteProtocolException cause() {
        return cause;
    }

    /**
     * What can be relied on of a head that was refused, for logging: all of it if only its declared length is at fault,
     * else its request line without fields. Null if there is not even that, or if the head was delivered.
     */
    public @Nullable HttpRequest head() {
        return head;
    }

    /** Extra fields for the codec's answer. None is sent if a response to the request has already begun. */
    public HttpHeaders responseHeaders() {
        return responseHeaders;
    }

    @Override
    public String toString() {
        return "RefusalEvent(" + cause.status() + ", " + cause.getMessage() + ")";
    }
}
