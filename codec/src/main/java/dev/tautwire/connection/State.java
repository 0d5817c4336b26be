package dev.tautwire.connection;

/** The state of the client or the server in one request and response. */
public enum State {
    /** Nothing has been sent. */
    IDLE,
    /** The server has received a request's headers, and has yet to send the final response. */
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
    /** The client has sent an Upgrade or CONNECT request, and is waiting for the response. */
    MIGHT_SWITCH_PROTOCOL,
    /** The connection now belongs to another protocol. */
    SWITCHED_PROTOCOL
}
