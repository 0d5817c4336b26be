package dev.tautwire.wire;

import org.jspecify.annotations.Nullable;

/** This side tried to send something that the protocol does not allow. Its status is 500. */
public final class LocalProtocolException extends Http1Exception {
    private static final long serialVersionUID = 1L;
    private static final int INTERNAL_SERVER_ERROR = 500;

    public LocalProtocolException(Violation kind) {
        this(kind.reason(), kind, null);
    }

    /** Adds a detail for the programmer. The detail must not contain text from a peer, since it may be logged. */
    public LocalProtocolException(Violation kind, String detail) {
        this(kind.reason() + ": " + detail, kind, null);
    }

    LocalProtocolException(String message, Violation kind, @Nullable String fieldName) {
        super(message, kind, INTERNAL_SERVER_ERROR, -1, fieldName, true);
    }
}
