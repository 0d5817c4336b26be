package dev.tautwire.netty;

import dev.tautwire.netty.internal.ServerEvents;

/** What a server connection is waiting for, as {@link Http1ServerCodec#phase()} reports it. */
public enum ConnectionPhase {
    /** Waiting for a request. The last response may not have been sent completely yet. */
    IDLE,
    /** Waiting for the rest of a request line or of its headers. */
    READING_HEAD,
    /** Waiting for more of a request's body. Its response may have begun, or even ended. */
    READING_BODY,
    /** Waiting for this side: to send a response or 100 (Continue), or to release a held request. */
    RESPONDING,
    /** Waiting for the last output to be sent, and for the peer to close. */
    CLOSING,
    /** The connection has switched to another protocol. */
    SWITCHED;

    static {
        // Here, since the events have no public member by which to initialize them.
        ServerEvents.register(new EventConstructors());
    }
}
