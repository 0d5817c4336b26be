package dev.tautwire.wire.internal;

import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** The customary reason phrases, and whole HTTP/1.1 status lines encoded ahead of time. */
public final class StatusLines {
    public static final int MIN_STATUS = 100;
    public static final int MAX_STATUS = 999;

    /** The length of {@code "HTTP/1.1 200 "}. */
    public static final int REASON_START = 13;

    private static final String CUSTOMARY = """
            100 Continue
            101 Switching Protocols
            102 Processing
            103 Early Hints
            200 OK
            201 Created
            202 Accepted
            203 Non-Authoritative Information
            204 No Content
            205 Reset Content
            206 Partial Content
            207 Multi-Status
            300 Multiple Choices
            301 Moved Permanently
            302 Found
            303 See Other
            304 Not Modified
            307 Temporary Redirect
            308 Permanent Redirect
            400 Bad Request
            401 Unauthorized
            402 Payment Required
            403 Forbidden
            404 Not Found
            405 Method Not Allowed
            406 Not Acceptable
            407 Proxy Authentication Required
            408 Request Timeout
            409 Conflict
            410 Gone
            411 Length Required
            412 Precondition Failed
            413 Content Too Large
            414 URI Too Long
            415 Unsupported Media Type
            416 Range Not Satisfiable
            417 Expectation Failed
            421 Misdirected Request
            422 Unprocessable Content
            425 Too Early
            426 Upgrade Required
            428 Precondition Required
            429 Too Many Requests
            431 Request Header Fields Too Large
            500 Internal Server Error
            501 Not Implemented
            502 Bad Gateway
            503 Service Unavailable
            504 Gateway Timeout
            505 HTTP Version Not Supported
            """;

    private static final byte[] WITHOUT_REASON = ascii("HTTP/1.1 000 \r\n");
    private static final String[] REASONS = new String[MAX_STATUS + 1];
    private static final byte[][] LINES = new byte[MAX_STATUS + 1][];

    static {
        Arrays.fill(REASONS, "");
        for (String line : CUSTOMARY.split("\n", -1)) {
            if (!line.isEmpty()) {
                // Interned, so that comparing with a caller's literal ends at the identity check.
                REASONS[Integer.parseInt(line, 0, 3, 10)] = line.substring(4).intern();
            }
        }
        for (int status = MIN_STATUS; status <= MAX_STATUS; status++) {
            LINES[status] = encode(status);
        }
    }

    private StatusLines() {}

    /** Most of the 900 lines differ only in their digits. Building each from strings would slow the first response. */
    private static byte[] encode(int status) {
        byte[] line = REASONS[status].isEmpty()
                ? WITHOUT_REASON.clone()
                : ascii("HTTP/1.1 000 ".concat(REASONS[status]).concat("\r\n"));
        line[REASON_START - 4] = (byte) ('0' + status / 100);
        line[REASON_START - 3] = (byte) ('0' + status / 10 % 10);
        line[REASON_START - 2] = (byte) ('0' + status % 10);
        return line;
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }

    public static boolean isStatus(int status) {
        return status >= MIN_STATUS && status <= MAX_STATUS;
    }

    /** Refuses an odd status code that was received, for the types that cannot hold one. */
    public static void requireStatus(int status) {
        if (!isStatus(status)) {
            throw RemoteProtocolException.inResponse(Violation.INVALID_STATUS, -1);
        }
    }

    /** The customary reason, or an empty one. */
    public static String reason(int status) {
        return REASONS[status];
    }

    /** The line with its customary reason and CRLF. */
    public static byte[] line(int status) {
        return LINES[status];
    }

    public static boolean hasCustomaryReason(int status, byte[] bytes, int from, int to) {
        return Arrays.equals(bytes, from, to, LINES[status], REASON_START, LINES[status].length - 2);
    }
}
