package dev.tautwire.wire;

/** The peer broke the protocol, or passed a limit. It has no stack trace: a peer can cause one at will. */
public final class RemoteProtocolException extends Http1Exception {
    private static final long serialVersionUID = 1L;
    private static final int BAD_GATEWAY = 502;

    private RemoteProtocolException(Violation kind, int status, long offset) {
        super(offset < 0 ? kind.reason() : kind.reason() + " at byte " + offset, kind, status, offset, false);
    }

    /** A fault in a request, to be refused with the status of its kind. */
    public static RemoteProtocolException inRequest(Violation kind, long offset) {
        return new RemoteProtocolException(kind, kind.status(), offset);
    }

    /** A fault in a response, which a gateway would report as 502. */
    public static RemoteProtocolException inResponse(Violation kind, long offset) {
        return new RemoteProtocolException(kind, BAD_GATEWAY, offset);
    }
}
