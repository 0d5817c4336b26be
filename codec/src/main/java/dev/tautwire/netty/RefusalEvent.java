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
    private final HttpHeaders fields;
    private final HttpHeaders responseHeaders = new DefaultHttpHeaders();

    RefusalEvent(RemoteProtocolException cause, @Nullable HttpRequest head, HttpHeaders fields) {
        this.cause = cause;
        this.head = head;
        this.fields = fields;
    }

    /** The error, with its position and the status of the response. */
    public RemoteProtocolException cause() {
        return cause;
    }

    /**
     * The valid part of the refused request, for logging. It has the request line and the {@link #fields()}. It is
     * null if the request line was invalid or incomplete, or if the request has already been delivered.
     */
    public @Nullable HttpRequest head() {
        return head;
    }

    /**
     * The valid headers of the refused request, for logging, even if {@link #head()} is null. They are those that had
     * arrived within the size limit, before or after the fault. There are none if the request was already delivered.
     *
     * <p>Forwarded, X-Forwarded-* and X-Real-IP are left out unless the whole head had arrived, its lines all end in
     * CRLF, and none of these fields is itself malformed. Otherwise a line that the client forged could be taken for
     * that of its proxy.
     */
    public HttpHeaders fields() {
        return fields;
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
