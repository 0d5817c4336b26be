package dev.tautwire.wire.head;

/** The forms of a request target, RFC 9112 section 3.2. */
public enum TargetForm {
    /** {@code /path?query} */
    ORIGIN,
    /** {@code http://host/path?query} */
    ABSOLUTE,
    /** {@code host:port}, with CONNECT only. */
    AUTHORITY,
    /** {@code *}, with OPTIONS only, unless a leniency is on. */
    ASTERISK,
    /** None of these, which needs {@link dev.tautwire.wire.Leniency#TARGET_IN_NO_FORM}. */
    OTHER
}
