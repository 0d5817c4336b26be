package dev.tautwire.handler.caller;

/**
 * Which headers the trusted proxies write. Only one kind can be believed, because a proxy passes the other on as the
 * client wrote it.
 */
public enum ForwardedFields {
    /** X-Forwarded-For, X-Forwarded-Proto and X-Forwarded-Host. */
    X_FORWARDED,
    /** Forwarded, of RFC 7239. */
    FORWARDED
}
