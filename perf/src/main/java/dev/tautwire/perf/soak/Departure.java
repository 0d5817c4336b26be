package dev.tautwire.perf.soak;

import java.util.List;
import java.util.stream.Stream;

/** The state in which a client leaves, and how. */
record Departure(State state, Manner manner) {
    private static final String HOST = " HTTP/1.1\r\nHost: a\r\n";
    private static final String UNANSWERED_GET = "GET /never" + HOST + "\r\n";

    enum State {
        UNUSED("", ""),
        IDLE("GET /whole/1/9" + HOST + "\r\n", "HTTP/1.1 200"),
        INSIDE_HEAD("GET /never" + HOST, ""),
        INSIDE_BODY("POST /never" + HOST + "Content-Length: 9\r\n\r\nhalf", ""),
        AWAITING_CONTINUE("POST /never" + HOST + "Content-Length: 9\r\nExpect: 100-continue\r\n\r\n", ""),
        UNANSWERED(UNANSWERED_GET, ""),
        INSIDE_RESPONSE("GET /stall" + HOST + "\r\n", "HTTP/1.1 200"),
        HELD_REQUEST(UNANSWERED_GET + UNANSWERED_GET, ""),
        WEB_SOCKET(
                "GET /socket" + HOST + "Connection: upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
                        + "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n",
                "HTTP/1.1 101"),
        TUNNEL("CONNECT a:1 HTTP/1.1\r\nHost: a:1\r\n\r\n", "HTTP/1.1 200");

        /** What brings the server into this state. */
        final String request;

        /** How its answer begins once it is there; empty if it sends none. */
        final String sign;

        State(String request, String sign) {
            this.request = request;
            this.sign = sign;
        }
    }

    enum Manner {
        CLOSE,
        /** The client shuts its output, and the server must close. */
        HALF_CLOSE,
        RESET
    }

    static List<Departure> all() {
        return Stream.of(State.values())
                .flatMap(state -> Stream.of(Manner.values()).map(manner -> new Departure(state, manner)))
                .toList();
    }
}
