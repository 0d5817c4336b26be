package dev.tautwire.connection;

/** Where one side stands in an exchange. */
public enum State {
    /** Nothing has been sent. */
    IDLE,
    /** The server has a request's head, and owes a final response. */
    SEND_RESPONSE,
    /** A head has been sent, and its body has not ended. */
    SEND_BODY,
    /** The message has ended, and the connection may be used again. */
    DONE,
    /** Nothing more may be sent, and the connection cannot be used again. */
    MUST_CLOSE,
    /** This side has closed. */
    CLOSED,
    /** This side broke the protocol, or failed to send. */
    ERROR,
    /** The client has finished a request that offers another protocol, and awaits the answer. */
    MIGHT_SWITCH_PROTOCOL,
    /** The connection now belongs to another protocol. */
    SWITCHED_PROTOCOL
}
