package dev.tautwire.wire;

import org.jspecify.annotations.Nullable;

/**
 * The peer broke the protocol or exceeded a limit. There is no stack trace, because any peer can cause these and traces
 * are costly.
 */
public final class RemoteProtocolException extends Http1Exception {
    private static final long serialVersionUID = 1L;
    private static final int BAD_GATEWAY = 502;

    RemoteProtocolException(Violation kind, int status, long offset, @Nullable String fieldName) {
        super(
                offset < 0 ? kind.reason() : kind.reason() + " at byte " + offset,
                kind,
                status,
                offset,
                fieldName,
                false);
    }

    /** An error in a request. Its status is that of its kind. */
    public static RemoteProtocolException inRequest(Violation kind, long offset) {
        return new RemoteProtocolException(kind, kind.status(), offset, null);
    }

    /** An error in a response. Its status is 502, which a gateway would send. */
    public static RemoteProtocolException inResponse(Violation kind, long offset) {
        return new RemoteProtocolException(kind, BAD_GATEWAY, offset, null);
    }
}
