package dev.tautwire.netty;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;

/**
 * The user event that the server codec fires when a write would break the protocol, just before it closes. The cause
 * goes to the promise of that write.
 */
public final class InvalidResponseEvent {
    /** The status of the codec's answer. */
    public static final int STATUS = 500;

    /** The one line of the codec's answer. */
    public static final String REASON = "invalid response";

    private final boolean replaced;
    private final HttpHeaders responseHeaders = new DefaultHttpHeaders();

    /** <b>Not API.</b> */
    public InvalidResponseEvent(boolean replaced) {
        this.replaced = replaced;
    }

    /** Whether the codec answers in place of the response, as it does if nothing of that was sent. */
    public boolean isReplaced() {
        return replaced;
    }

    /** Extra fields for the codec's answer. */
    public HttpHeaders responseHeaders() {
        return responseHeaders;
    }

    @Override
    public String toString() {
        return "InvalidResponseEvent(" + (replaced ? "replaced" : "cut off") + ")";
    }
}
