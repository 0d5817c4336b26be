package dev.tautwire.wire;

/** An HTTP protocol error. Its message never quotes input, so it is safe to log. */
public abstract sealed class Http1Exception extends RuntimeException
        permits LocalProtocolException, RemoteProtocolException {
    private static final long serialVersionUID = 1L;

    private final Violation kind;
    private final int status;
    private final long offset;

    Http1Exception(String message, Violation kind, int status, long offset, boolean withStackTrace) {
        super(message, null, true, withStackTrace);
        this.kind = kind;
        this.status = status;
        this.offset = offset;
    }

    /** What was wrong. */
    public Violation kind() {
        return kind;
    }

    /** The status to send in reply. */
    public int status() {
        return status;
    }

    /** The position of the error, in bytes from the start of the message, or -1 if it has none. */
    public long offset() {
        return offset;
    }
}
