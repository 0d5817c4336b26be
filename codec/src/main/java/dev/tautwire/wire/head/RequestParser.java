package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Scanners;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.internal.HeadRules;

/**
 * Parses a request line and headers. A head that is reported as complete has passed every check, including those of
 * Host, Content-Length and Transfer-Encoding. An invalid byte in the request line (RFC 9112 section 3) is refused as
 * soon as it arrives. Only text in place of the version waits for the end of its line, which shows whether the target
 * has a blank in it.
 */
public final class RequestParser extends StartLineParser {
    private static final int METHOD = 0;
    private static final int BEFORE_TARGET = 1;
    private static final int TARGET = 2;
    private static final int VERSION = 3;
    private static final int NO_VERSION = 4;

    private static final int GET = (int) Words.of("GET ");
    private static final String PROTOCOL_NAME = "HTTP/";

    private final RequestHead head = new RequestHead(fields);
    private int part;
    private int cursor;

    /** Where the text after the target stopped being a version. */
    private long versionFaultOffset;

    /** With the default configuration. */
    public RequestParser() {
        this(Http1Config.defaults());
    }

    /** With these limits and request leniencies. */
    public RequestParser(Http1Config config) {
        super(config, Role.CLIENT);
    }

    @Override
    public RequestHead head() {
        return head;
    }

    boolean hasMethod() {
        return hasBegun() && part != METHOD;
    }

    @Override
    void beginStartLine() {
        part = METHOD;
        cursor = lineStart;
    }

    @Override
    int resumeStartLine(byte[] bytes, int base, int to) {
        if (part == METHOD) {
            readMethod(bytes, base, to);
        }
        if (part == BEFORE_TARGET) {
            findTarget(bytes, base, to);
        }
        if (part == TARGET) {
            readTarget(bytes, base, to);
        }
        if (part == VERSION) {
            return readVersion(bytes, base, to);
        }
        return part == NO_VERSION ? refuseAtLineEnd(bytes, base, to) : PARTIAL;
    }

    private void readMethod(byte[] bytes, int base, int to) {
        if (cursor == lineStart && to - (base + cursor) >= Integer.BYTES && Words.getInt(bytes, base + cursor) == GET) {
            head.setGet(lineStart);
            cursor += Integer.BYTES;
            part = BEFORE_TARGET;
            return;
        }
        int end = ByteClass.skipToken(bytes, base + cursor, to);
        cursor = end - base;
        if (end < to) {
            if (!isSeparator(bytes[end]) || cursor == lineStart) {
                throw tolerance.fault(Violation.INVALID_METHOD, cursor);
            }
            head.setMethod(lineStart, cursor++);
            part = BEFORE_TARGET;
        }
    }

    private void findTarget(byte[] bytes, int base, int to) {
        int start =
                skipExtraSpaces(bytes, base + cursor, to, Leniency.SPACES_IN_REQUEST_LINE, Violation.INVALID_TARGET);
        cursor = start - base;
        if (start < to) {
            head.targetStart = cursor;
            part = TARGET;
        }
    }

    private void readTarget(byte[] bytes, int base, int to) {
        int end = Scanners.WORD.skipTarget(bytes, base + cursor, to);
        cursor = end - base;
        if (end < to) {
            if (!isSeparator(bytes[end])) {
                boolean lineEnds = (bytes[end] == '\r' || bytes[end] == '\n') && cursor > head.targetStart;
                throw tolerance.fault(lineEnds ? Violation.INVALID_VERSION : Violation.INVALID_TARGET, cursor);
            }
            head.targetEnd = cursor++;
            part = VERSION;
        }
    }

    private int readVersion(byte[] bytes, int base, int to) {
        int end;
        try {
            int start = skipExtraSpaces(
                    bytes, base + cursor, to, Leniency.SPACES_IN_REQUEST_LINE, Violation.INVALID_VERSION);
            cursor = start - base;
            end = afterVersion(bytes, start, to);
        } catch (RemoteProtocolException fault) {
            return deferVersionFault(fault, bytes, base, to);
        }
        return end == PARTIAL ? PARTIAL : afterLineEnd(bytes, end, to, Violation.INVALID_VERSION);
    }

    private int deferVersionFault(RemoteProtocolException fault, byte[] bytes, int base, int to) {
        if (fault.kind() != Violation.INVALID_VERSION) {
            throw fault;
        }
        versionFaultOffset = fault.offset();
        cursor = (int) versionFaultOffset;
        part = NO_VERSION;
        return refuseAtLineEnd(bytes, base, to);
    }

    /** If other words follow the target and then a version does, those words were meant as part of the target. */
    private int refuseAtLineEnd(byte[] bytes, int base, int to) {
        int end = Scanners.WORD.skipFieldContent(bytes, base + cursor, to);
        cursor = end - base;
        if (end == to) {
            return PARTIAL;
        }
        int firstWord = ByteClass.skipBlanks(bytes, base + head.targetEnd + 1, end);
        int lastWord = ByteClass.trimBlanks(bytes, firstWord, end);
        while (lastWord > firstWord && !ByteClass.isBlank(bytes[lastWord - 1])) {
            lastWord--;
        }
        int nameEnd = Math.min(end, lastWord + PROTOCOL_NAME.length());
        throw lastWord > firstWord && ByteClass.equalsIgnoreCase(bytes, lastWord, nameEnd, PROTOCOL_NAME)
                ? tolerance.fault(Violation.INVALID_TARGET, head.targetEnd)
                : tolerance.fault(Violation.INVALID_VERSION, versionFaultOffset);
    }

    @Override
    void checkStartLine() {
        TargetSyntax.checkTarget(head, tolerance);
        if (!acceptsAnyMethod && !config.acceptedMethods().contains(head.method())) {
            throw tolerance.fault(Violation.METHOD_NOT_ACCEPTED, lineStart);
        }
    }

    @Override
    void checkFields() {
        head.oldWebSocketTolerated =
                HeadRules.isWebSocketInHttp10(head) && tolerance.tryUse(Leniency.WEBSOCKET_IN_HTTP_1_0);
        if (validatesHost) {
            TargetSyntax.checkHost(head, tolerance);
        }
    }
}
