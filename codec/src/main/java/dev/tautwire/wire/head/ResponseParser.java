package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Scanners;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;

/**
 * Parses a status line and headers (RFC 9112 section 4). A head that is reported as complete has passed every check,
 * including those of Content-Length and Transfer-Encoding.
 */
public final class ResponseParser extends StartLineParser {
    private static final int VERSION = 0;
    private static final int STATUS = 1;
    private static final int REASON = 2;
    private static final int STATUS_DIGITS = 3;

    /** So that the code fits an int. */
    private static final int MAX_ODD_STATUS_LENGTH = 9;

    private final ResponseHead head = new ResponseHead(fields);
    private int part;
    private int cursor;

    /** With the default configuration. */
    public ResponseParser() {
        this(Http1Config.defaults());
    }

    /** With these limits and response leniencies. */
    public ResponseParser(Http1Config config) {
        super(config, Role.SERVER);
    }

    /**
     * Sets the method of the request that the following responses answer, since HEAD and CONNECT change their framing.
     * The default is GET.
     */
    public void respondingTo(String requestMethod) {
        head.respondingTo(requestMethod);
    }

    @Override
    public ResponseHead head() {
        return head;
    }

    @Override
    void beginStartLine() {
        part = VERSION;
    }

    @Override
    int resumeStartLine(byte[] bytes, int base, int to) {
        if (part == VERSION) {
            readVersion(bytes, base, to);
        }
        if (part == STATUS) {
            readStatus(bytes, base, to);
        }
        return part == REASON ? readReason(bytes, base, to) : PARTIAL;
    }

    private void readVersion(byte[] bytes, int base, int to) {
        int end = afterVersion(bytes, base + lineStart, to);
        if (end != PARTIAL && end < to) {
            if (!isSeparator(bytes[end])) {
                throw tolerance.fault(Violation.INVALID_VERSION, end - base);
            }
            cursor = end + 1 - base;
            part = STATUS;
        }
    }

    private void readStatus(byte[] bytes, int base, int to) {
        int start = skipExtraSpaces(bytes, base + cursor, to, Leniency.SPACES_IN_STATUS_LINE, Violation.INVALID_STATUS);
        cursor = start - base;
        int end = start + STATUS_DIGITS;
        int status = 0;
        for (int index = start; index < Math.min(end, to); index++) {
            status = status * 10 + bytes[index] - '0';
            if (!ByteClass.isDigit(bytes[index]) || status == 0) {
                readOddStatus(bytes, base, index, to);
                return;
            }
        }
        if (end < to) {
            if (endsStatus(bytes[end])) {
                beginReason(status, bytes, base, end);
            } else {
                readOddStatus(bytes, base, end, to);
            }
        }
    }

    private void readOddStatus(byte[] bytes, int base, int oddity, int to) {
        tolerance.require(Leniency.ODD_STATUS_CODES, Violation.INVALID_STATUS, oddity - base);
        int first = bytes[base + cursor] == '+' ? base + cursor + 1 : base + cursor;
        int end = first;
        int status = 0;
        while (end < to && end - first < MAX_ODD_STATUS_LENGTH && ByteClass.isDigit(bytes[end])) {
            status = status * 10 + bytes[end++] - '0';
        }
        if (end < to) {
            if (end == first || !endsStatus(bytes[end])) {
                throw tolerance.fault(Violation.INVALID_STATUS, end - base);
            }
            beginReason(status, bytes, base, end);
        }
    }

    /** The space may be missing if the reason is: RFC 9112 section 4 has clients ignore the phrase anyway. */
    private boolean endsStatus(byte b) {
        return isSeparator(b) || b == '\r' || b == '\n';
    }

    private void beginReason(int status, byte[] bytes, int base, int statusEnd) {
        boolean lineEnds = bytes[statusEnd] == '\r' || bytes[statusEnd] == '\n';
        head.status = status;
        head.reasonStart = statusEnd - base + (lineEnds ? 0 : 1);
        cursor = head.reasonStart;
        part = REASON;
    }

    private int readReason(byte[] bytes, int base, int to) {
        int end = Scanners.WORD.skipFieldContent(bytes, base + cursor, to);
        cursor = end - base;
        int next = afterLineEnd(bytes, end, to, Violation.INVALID_STATUS);
        if (next != PARTIAL) {
            int start = ByteClass.skipBlanks(bytes, base + head.reasonStart, end);
            head.reasonStart = start - base;
            head.reasonEnd = ByteClass.trimBlanks(bytes, start, end) - base;
        }
        return next;
    }
}
