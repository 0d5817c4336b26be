package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.wire.internal.StatusLines;

/** A status line and its fields. */
public final class ResponseHead extends Head {
    int status;

    // Offsets from the start of the message.
    int reasonStart;
    int reasonEnd;

    private boolean answersHead;
    private boolean answersConnect;

    ResponseHead(Fields fields) {
        super(fields);
    }

    void respondingTo(String requestMethod) {
        answersHead = requestMethod.equals("HEAD");
        answersConnect = requestMethod.equals("CONNECT");
    }

    /** The status code, 100 to 999; any other needs {@link dev.tautwire.wire.Leniency#ODD_STATUS_CODES}. */
    public int status() {
        return status;
    }

    /** The reason phrase, which may be empty. A customary one costs no allocation. */
    public String reason() {
        int from = fields.base + reasonStart;
        int to = fields.base + reasonEnd;
        return StatusLines.isStatus(status) && StatusLines.hasCustomaryReason(status, fields.bytes, from, to)
                ? StatusLines.reason(status)
                : ByteClass.latin1(fields.bytes, from, to);
    }

    /** Whether the status is 1xx. */
    public boolean isInformational() {
        return status < 200 && status >= StatusLines.MIN_STATUS;
    }

    /** Whether the final response is still to come: any 1xx but 101. */
    public boolean isInterim() {
        return isInformational() && status != 101;
    }

    /** Whether another protocol follows this head: 101, or any 2xx to CONNECT. */
    public boolean switchesProtocol() {
        return status == 101 || (answersConnect && status / 100 == 2);
    }

    /** Whether the response has no body, whatever its headers say. RFC 9112 section 6.3, rules 1 and 2. */
    public boolean isBodiless() {
        return answersHead || isInformational() || status == 204 || status == 304 || switchesProtocol();
    }
}
