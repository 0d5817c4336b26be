package dev.tautwire.wire;

/** What was wrong with a message. Later releases may add constants. */
public enum Violation {
    INVALID_METHOD(400, "invalid method"),
    METHOD_NOT_ACCEPTED(501, "method not accepted"),
    INVALID_TARGET(400, "invalid request target"),
    INVALID_VERSION(400, "invalid HTTP version"),
    UNSUPPORTED_VERSION(505, "HTTP version not supported"),
    INVALID_STATUS(400, "invalid status code or reason phrase"),
    INVALID_LINE_ENDING(400, "line does not end in CRLF"),
    START_LINE_TOO_LONG(414, "start line too long"),
    TOO_MANY_EMPTY_LINES(400, "too many empty lines before the message"),
    INVALID_FIELD_NAME(400, "invalid field name"),
    INVALID_FIELD_VALUE(400, "invalid field value"),
    FOLDED_LINE(400, "field line begins with a blank"),
    FIELDS_TOO_LARGE(431, "fields too large"),
    TOO_MANY_FIELDS(431, "too many fields"),
    MISSING_HOST(400, "missing Host"),
    REPEATED_HOST(400, "more than one Host"),
    INVALID_HOST(400, "invalid Host"),
    INVALID_CONTENT_LENGTH(400, "invalid Content-Length"),
    REPEATED_CONTENT_LENGTH(400, "more than one Content-Length"),
    INVALID_TRANSFER_ENCODING(400, "invalid Transfer-Encoding"),
    UNSUPPORTED_TRANSFER_CODING(501, "transfer coding not supported"),
    AMBIGUOUS_FRAMING(400, "both Transfer-Encoding and Content-Length"),
    UNEXPECTED_BODY(400, "body on a message that cannot have one"),
    INVALID_CHUNK_SIZE(400, "invalid chunk size"),
    INVALID_CHUNK_EXTENSION(400, "invalid chunk extension"),
    INVALID_CHUNK_END(400, "chunk data not followed by CRLF"),
    CHUNK_LINE_TOO_LONG(400, "chunk line too long"),
    CHUNK_EXTENSIONS_TOO_LARGE(400, "chunk extensions too large"),
    BODY_TOO_LARGE(413, "body too large"),
    BODY_LONGER_THAN_DECLARED(400, "body longer than its Content-Length"),
    INCOMPLETE_HEAD(400, "incomplete head"),
    INCOMPLETE_BODY(400, "incomplete body"),
    MISSING_RESPONSE(400, "connection closed before the response"),
    UNREQUESTED_RESPONSE(400, "response without a request"),
    UNREQUESTED_SWITCH(400, "protocol switch that the request did not offer"),
    OUT_OF_TURN(400, "message not allowed in this state of the connection"),
    HEAD_TIMEOUT(408, "timed out waiting for the head"),
    BODY_TIMEOUT(408, "timed out waiting for the body"),
    TOO_MANY_CONNECTIONS(503, "too many connections"),
    WEBSOCKET_NEEDS_HTTP_1_1(400, "a WebSocket handshake needs HTTP/1.1");

    private final int status;
    private final String reason;

    Violation(int status, String reason) {
        this.status = status;
        this.reason = reason;
    }

    /** The status code for the response to a request with this error. */
    public int status() {
        return status;
    }

    /** One line of fixed text, safe to send and to log. */
    public String reason() {
        return reason;
    }
}
