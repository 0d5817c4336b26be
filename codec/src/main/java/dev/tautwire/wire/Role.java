package dev.tautwire.wire;

/** A side of a connection. */
public enum Role {
    /** Sends requests. */
    CLIENT,
    /** Sends responses. */
    SERVER;

    /** The other side. */
    public Role peer() {
        return this == CLIENT ? SERVER : CLIENT;
    }
}
