package dev.tautwire.netty;

/** What a server connection is waiting for, as {@link Http1ServerCodec#phase()} reports it. */
public enum ConnectionPhase {
    /** For a request to begin. The last response may still be on its way out. */
    IDLE,
    /** For the rest of a request's head. */
    READING_HEAD,
    /** For more of a request's body. Its response may have begun, or ended. */
    READING_BODY,
    /** For our own side: a response, a 100 (Continue), or the turn of a request that is held. */
    RESPONDING,
    /** For the last output to leave, and the peer to close. */
    CLOSING,
    /** For nothing that the codec knows of: the connection belongs to another protocol. */
    SWITCHED
}
