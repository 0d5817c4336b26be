package dev.tautwire.wire.head;

/**
 * The start line and headers of a request or response. It is a view that is reused, and is valid only until its parser
 * or writer is used again.
 */
public abstract sealed class Head permits RequestHead, ResponseHead {
    /** The {@link #bodyLength()} of a body that is sent in chunks. */
    public static final long CHUNKED = -1;

    /** The {@link #bodyLength()} of a response body that ends when the connection does. */
    public static final long UNTIL_CLOSE = -2;

    /** The {@link #irregularVersion} of almost every head. */
    static final int REGULAR = -1;

    final Fields fields;
    int minorVersion;
    int irregularVersion = REGULAR;
    long bodyLength;
    boolean framingWasAmbiguous;

    Head(Fields fields) {
        this.fields = fields;
    }

    /** The headers. */
    public final Fields fields() {
        return fields;
    }

    /** 0 for HTTP/1.0; 1 for HTTP/1.1 and any later minor version (RFC 9110 section 2.5). */
    public final int minorVersion() {
        return minorVersion;
    }

    /** The length of the body in bytes, {@link #CHUNKED} or {@link #UNTIL_CLOSE}. */
    public final long bodyLength() {
        return bodyLength;
    }

    /** Whether the message says {@code Connection: close}. */
    public final boolean saysClose() {
        return fields.hasToken(KnownField.CONNECTION, "close");
    }

    /** Whether this message allows the connection to be reused. RFC 9112 section 9.3. */
    public final boolean keepAlive() {
        if (framingWasAmbiguous || bodyLength == UNTIL_CLOSE || saysClose()) {
            return false;
        }
        return minorVersion > 0 || fields.hasToken(KnownField.CONNECTION, "keep-alive");
    }
}
