package dev.tautwire.wire;

import dev.tautwire.wire.internal.FaultAccess;
import org.jspecify.annotations.Nullable;

/** An HTTP protocol error. Its message quotes no input but a field's name that is a token, so it is safe to log. */
public abstract sealed class Http1Exception extends RuntimeException
        permits LocalProtocolException, RemoteProtocolException {
    private static final long serialVersionUID = 1L;

    static {
        FaultAccess.register(new FaultInternals());
    }

    private final Violation kind;
    private final int status;
    private final long offset;
    private final @Nullable String fieldName;

    Http1Exception(
            String message,
            Violation kind,
            int status,
            long offset,
            @Nullable String fieldName,
            boolean withStackTrace) {
        super(fieldName == null ? message : message + " (field " + fieldName + ")", null, true, withStackTrace);
        this.kind = kind;
        this.status = status;
        this.offset = offset;
        this.fieldName = fieldName;
    }

    /** What was wrong. */
    public Violation kind() {
        return kind;
    }

    /**
     * The name of the header or trailer that was wrong or passed a limit, cut to 64 characters. Null if there is none,
     * or it is not a token.
     */
    public @Nullable String fieldName() {
        if (fieldName != null) {
            return fieldName;
        }
        return switch (kind) {
            case MISSING_HOST, REPEATED_HOST, INVALID_HOST -> "Host";
            case INVALID_CONTENT_LENGTH, REPEATED_CONTENT_LENGTH, BODY_LONGER_THAN_DECLARED -> "Content-Length";
            case INVALID_TRANSFER_ENCODING, UNSUPPORTED_TRANSFER_CODING, AMBIGUOUS_FRAMING -> "Transfer-Encoding";
            case INCOMPLETE_BODY -> this instanceof LocalProtocolException ? "Content-Length" : null;
            default -> null;
        };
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
