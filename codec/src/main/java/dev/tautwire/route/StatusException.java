package dev.tautwire.route;

import static java.util.Objects.requireNonNull;

import io.netty.handler.codec.http.HttpResponseStatus;

/** Ends a call with a status of your choice. The message is sent to the client as plain text, and nothing is logged. */
public final class StatusException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int code;

    /** With a 4xx or 5xx status. */
    public StatusException(HttpResponseStatus status, String message) {
        super(requireNonNull(message, "message"), null, false, false);
        if (status.code() < 400 || status.code() > 599) {
            throw new IllegalArgumentException("not an error status: " + status);
        }
        this.code = status.code();
    }

    /** The status of the response. */
    public HttpResponseStatus status() {
        return HttpResponseStatus.valueOf(code);
    }
}
