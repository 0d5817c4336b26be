package dev.tautwire.netty;

import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;

/**
 * The user event that the server codec fires when it refuses a request, just before it answers and closes. A handler
 * may add fields to that answer, or write a full response of its own instead, before it returns.
 */
public final class RefusalEvent {
    private final RemoteProtocolException cause;
    private final HttpHeaders responseHeaders = new DefaultHttpHeaders();

    RefusalEvent(RemoteProtocolException cause) {
        this.cause = cause;
    }

    /** What was wrong, where, and the status that says so. */
    public RemoteProtocolException cause() {
        return cause;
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
