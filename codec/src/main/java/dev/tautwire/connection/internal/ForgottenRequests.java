package dev.tautwire.connection.internal;

import java.util.BitSet;

/**
 * A queue of the unanswered requests whose exchanges were given up, with only what frames their responses. Replies may
 * pass by the encoder, so it may never be emptied: its space is a ring, and an HTTP/1.1 GET takes none.
 */
final class ForgottenRequests {
    private static final int CAPACITY = 1 << 17;

    // The bits of one request.
    private static final int HEAD = 0;
    private static final int CONNECT = 1;
    private static final int HTTP_1_0 = 2;
    private static final int BITS = 3;

    private final BitSet ring = new BitSet(0);
    private long added;
    private long removed;

    boolean isEmpty() {
        return added == removed;
    }

    void add(Exchange exchange) {
        int at = place(added++);
        ring.set(at + HEAD, exchange.framingMethod().equals("HEAD"));
        ring.set(at + CONNECT, exchange.isConnect());
        ring.set(at + HTTP_1_0, exchange.requestMinorVersion() == 0);
    }

    /** Makes an exchange that has not begun into that of the oldest request. */
    void removeInto(Exchange exchange) {
        boolean overwritten = added - removed > CAPACITY;
        int at = place(removed++);
        String method = ring.get(at + CONNECT) ? "CONNECT" : "GET";
        exchange.assumeWholeRequest(
                overwritten || ring.get(at + HEAD) ? "HEAD" : method, ring.get(at + HTTP_1_0) ? 0 : 1);
        if (overwritten) {
            // A head and a close cannot be misread, whatever the request was.
            exchange.demandClose();
        }
    }

    private static int place(long request) {
        return (int) (request % CAPACITY) * BITS;
    }
}
