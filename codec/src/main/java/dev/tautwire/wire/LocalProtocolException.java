package dev.tautwire.wire;

/** This side tried to send something that the protocol does not allow. Its status is 500. */
public final class LocalProtocolException extends Http1Exception {
    private static final long serialVersionUID = 1L;
    private static final int INTERNAL_SERVER_ERROR = 500;

    public LocalProtocolException(Violation kind) {
        super(kind.reason(), kind, INTERNAL_SERVER_ERROR, -1, null, true);
    }

    /** Adds a detail for the programmer. The detail must not contain text from a peer, since it may be logged. */
    public LocalProtocolException(Violation kind, String detail) {
        super(kind.reason() + ": " + detail, kind, INTERNAL_SERVER_ERROR, -1, null, true);
    }
}
