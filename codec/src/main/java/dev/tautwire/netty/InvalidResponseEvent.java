package dev.tautwire.netty;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;

/**
 * A user event that the server codec fires when the application writes an invalid response, just before the codec
 * closes the connection. The promise of that write fails with the cause.
 */
public final class InvalidResponseEvent {
    /** The status of the codec's error response. */
    public static final int STATUS = 500;

    /** The text of the codec's error response. */
    public static final String REASON = "invalid response";

    private final Throwable cause;
    private final boolean replaced;
    private final HttpHeaders responseHeaders = new DefaultHttpHeaders();

    InvalidResponseEvent(Throwable cause, boolean replaced) {
        this.cause = cause;
        this.replaced = replaced;
    }

    /** Why the response could not be sent: usually a {@link dev.tautwire.wire.LocalProtocolException}. */
    public Throwable cause() {
        return cause;
    }

    /** Whether the codec sends its error response instead. It does if no part of the invalid one was sent. */
    public boolean isReplaced() {
        return replaced;
    }

    /** Headers to add to the codec's error response. */
    public HttpHeaders responseHeaders() {
        return responseHeaders;
    }

    @Override
    public String toString() {
        return "InvalidResponseEvent(" + (replaced ? "replaced" : "cut off") + ", " + cause + ")";
    }
}
