package dev.tautwire.connection.internal;

/**
 * The states of a server connection, in eight parts. Each state is one bit, and a connection has one bit of each part,
 * so a row of {@link ServerLife} is tested in one instruction.
 */
final class ServerStates {
    // Reading: what becomes of the next input.

    /** It begins or continues a request's head. */
    static final long HEAD = 1L;
    /** It continues a request's body. */
    static final long BODY = 1L << 1;
    /** It waits until earlier requests are answered, and the peer reads those answers. */
    static final long HELD = 1L << 2;
    /** It waits for the answer to an upgrade or CONNECT, which decides whether it is HTTP. */
    static final long OFFER = 1L << 3;
    /** It follows the last request. It is kept only in case the codec is removed. */
    static final long AFTER_LAST = 1L << 4;
    /** It is passed on as it is. */
    static final long TUNNEL = 1L << 5;
    /** It is dropped. */
    static final long DISCARD = 1L << 6;
    /** It belongs to whatever follows the codec, which has been removed. */
    static final long REMOVED = 1L << 7;

    static final long READING = HEAD | BODY | HELD | OFFER | AFTER_LAST | TUNNEL | DISCARD | REMOVED;

    // Buffer: what is known of the input that has arrived.

    /** There is none, or too little to decode. */
    static final long SPENT = 1L << 8;
    /** Some has not been looked at. */
    static final long FRESH = 1L << 9;
    /** It is known to begin with a request, or a tunnel's bytes, that will be delivered. */
    static final long REQUEST_WAITING = 1L << 10;
    /** So much is held that reading has paused, and the end of input would go unnoticed. */
    static final long FULL = 1L << 11;

    static final long BUFFER = SPENT | FRESH | REQUEST_WAITING | FULL;

    // Owed: what the peer is waiting for.

    static final long NOTHING = 1L << 12;
    /** A response from the application, the rest of one, or a tunnel's bytes. */
    static final long RESPONSE = 1L << 13;
    /** The codec's own 100 (Continue). */
    static final long CONTINUE = 1L << 14;
    /** The codec's own answer to a request that it refuses. */
    static final long REFUSAL = 1L << 15;
    /** Not the codec's concern: there is no encoder to see responses, or closing is left to the application. */
    static final long UNSEEN = 1L << 16;
    /** A refusal, with no encoder to send it. */
    static final long UNSENDABLE_REFUSAL = 1L << 17;

    static final long OWED = NOTHING | RESPONSE | CONTINUE | REFUSAL | UNSEEN | UNSENDABLE_REFUSAL;

    // Peer: whether more input can come.

    /** It can, though none is known to be on its way. */
    static final long MAY_SEND = 1L << 18;
    /** The peer called its request the last, and has sent no more. */
    static final long SAID_LAST = 1L << 19;
    /** The peer is sending what we no longer read, so a close would cause a reset. */
    static final long STILL_SENDING = 1L << 20;
    /** Input has ended, and handlers have not been told. */
    static final long END_PENDING = 1L << 21;
    /** Input has ended, and handlers know. */
    static final long END_DELIVERED = 1L << 22;

    static final long NOT_ENDED = MAY_SEND | SAID_LAST | STILL_SENDING;
    static final long ENDED = END_PENDING | END_DELIVERED;
    static final long PEER = NOT_ENDED | ENDED;

    // Life: how near the connection is to its close.

    static final long OPEN = 1L << 23;
    /** A request or response is at fault, and the error that ends the connection is being written. */
    static final long LAST_EXCHANGE = 1L << 24;
    /** The peer is gone. Requests that were held are delivered, and nothing more may be written. */
    static final long ABANDONED = 1L << 25;
    /** Nothing more may be written. */
    static final long FLUSH_DUE = 1L << 26;
    /** What was written is on its way to the socket. */
    static final long FLUSHING = 1L << 27;
    /** What was written has reached the socket. */
    static final long FLUSHED = 1L << 28;
    /** Output is shut, and input is dropped until the peer closes. RFC 9112 section 9.6. */
    static final long LINGERING = 1L << 29;
    /** Nothing is waited for any longer. */
    static final long CLOSE_DUE = 1L << 30;

    static final long CLOSED = 1L << 31;

    static final long LIFE =
            OPEN | LAST_EXCHANGE | ABANDONED | FLUSH_DUE | FLUSHING | FLUSHED | LINGERING | CLOSE_DUE | CLOSED;

    // Close-delimited body: whether the peer would take a close for the end of a response.

    /** There is no such body, or all of it has reached the socket. */
    static final long SAFE = 1L << 32;
    /** One is being written. */
    static final long UNFINISHED = 1L << 33;
    /** One has been written whole, and not yet flushed. */
    static final long UNFLUSHED = 1L << 34;
    /** One will never be finished. */
    static final long CUT = 1L << 35;

    static final long MISLEADING = UNFINISHED | UNFLUSHED | CUT;
    static final long CLOSE_DELIMITED = SAFE | MISLEADING;

    // Closer: who wants the connection closed.

    static final long NOBODY = 1L << 36;
    static final long CODEC = 1L << 37;
    static final long APPLICATION = 1L << 38;
    /** The codec, and then the application too. */
    static final long BOTH = 1L << 39;

    static final long CLOSER = NOBODY | CODEC | APPLICATION | BOTH;

    // Reuse: whether keep-alive has been turned off.

    static final long REUSABLE = 1L << 40;
    /** The last response that is owed ends the connection, under any policy; or if that has begun, the next. */
    static final long DRAINING = 1L << 41;

    static final long REUSE = REUSABLE | DRAINING;

    private static final long[] PARTS = {READING, BUFFER, OWED, PEER, LIFE, CLOSE_DELIMITED, CLOSER, REUSE};

    private ServerStates() {}

    /** Every state of the parts that these states belong to. */
    static long partsOf(long states) {
        long parts = 0;
        for (long part : PARTS) {
            parts |= (states & part) == 0 ? 0 : part;
        }
        return parts;
    }
}
