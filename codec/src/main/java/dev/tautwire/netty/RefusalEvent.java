package dev.tautwire.netty;

import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import org.jspecify.annotations.Nullable;

/**
 * A user event that the server codec fires when it refuses a request, just before it sends an error response and
 * closes. Inside {@code userEventTriggered}, a handler can add headers to that response, or write a full response of
 * its own instead. This works only on the codec's executor: a handler on another executor gets the event after the
 * response has been written.
 */
public final class RefusalEvent {
    private final RemoteProtocolException cause;
    private final @Nullable HttpRequest head;
    private final HttpHeaders responseHeaders = new DefaultHttpHeaders();

    RefusalEvent(RemoteProtocolException cause, @Nullable HttpRequest head) {
        this.cause = cause;
        this.head = head;
    }

    /** The error, with its position and the status of the response. */
    public RemoteProtocolException cause() {
        return cause;
    }

    /**
     * The valid part of the refused request, for logging. It has the request line and headers if only the declared
     * length was at fault, and otherwise only the request line. It is null if the request line was invalid too, or if
     * the request has already been delivered.
     */
    public @Nullable HttpRequest head() {
        return head;
    }

    /** Headers to add to the codec's error response. That response is not sent if another has already begun. */
    public HttpHeaders responseHeaders() {
        return responseHeaders;
    }

    @Override
    public String toString() {
        return "RefusalEvent(" + cause.status() + ", " + cause.getMessage() + ")";
    }
}
