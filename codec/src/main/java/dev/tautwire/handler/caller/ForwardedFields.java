package dev.tautwire.handler.caller;

/** Which fields the trusted proxies write. Only one kind can be believed: a proxy passes the other on as it came. */
public enum ForwardedFields {
    /** X-Forwarded-For, X-Forwarded-Proto and X-Forwarded-Host. */
    X_FORWARDED,
    /** Forwarded, of RFC 7239. */
    FORWARDED
}
