package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.internal.HeadRules;
import org.jspecify.annotations.Nullable;

/** A request line and its fields. Text is as it was sent: ISO-8859-1, and not percent-decoded. */
public final class RequestHead extends Head {
    // Searched from the end, so the commonest are last.
    private static final String[] METHODS = {
        "CONNECT", "OPTIONS", "TRACE", "PATCH", "DELETE", "PUT", "HEAD", "POST", "GET"
    };
    private static final long[] METHOD_WORDS = new long[METHODS.length];
    private static final int CONNECT = 0;
    private static final int OPTIONS = 1;
    private static final int GET = METHODS.length - 1;
    private static final int EXTENSION = -1;

    static {
        for (int index = 0; index < METHODS.length; index++) {
            METHOD_WORDS[index] = Words.of(METHODS[index]);
        }
    }

    // Offsets from the start of the message.
    int methodStart;
    int methodEnd;
    int targetStart;
    int targetEnd;

    /** Whether a WebSocket handshake in HTTP/1.0 counts as an offer. */
    boolean oldWebSocketTolerated;

    private int methodIndex;

    RequestHead(Fields fields) {
        super(fields);
    }

    /** Takes the method from a range that holds a token. */
    void setMethod(int start, int end) {
        methodStart = start;
        methodEnd = end;
        long word = Words.getFirst(fields.bytes, fields.base + start, Math.min(end - start, Long.BYTES));
        int index = METHOD_WORDS.length - 1;
        while (index > EXTENSION && METHOD_WORDS[index] != word) {
            index--;
        }
        methodIndex = index;
    }

    void setGet(int start) {
        methodStart = start;
        methodIndex = GET;
    }

    /** The method. A standard one costs no allocation. */
    public String method() {
        return methodIndex == EXTENSION
                ? text(fields.base + methodStart, fields.base + methodEnd)
                : METHODS[methodIndex];
    }

    /** The whole target. */
    public String target() {
        return text(fields.base + targetStart, fields.base + targetEnd);
    }

    /** The form of the target. */
    public TargetForm targetForm() {
        if (isConnect()) {
            return TargetForm.AUTHORITY;
        }
        return TargetSyntax.formOf(fields.bytes, fields.base + targetStart, fields.base + targetEnd);
    }

    /** The path: {@code /} if an absolute target has none, and empty for the authority and asterisk forms. */
    public String path() {
        int start = pathStart();
        int end = Words.indexOf(fields.bytes, start, fields.base + targetEnd, '?');
        return start == end && targetForm() == TargetForm.ABSOLUTE ? "/" : text(start, end);
    }

    /** What follows the first {@code ?} of the target, or null if there is none. */
    public @Nullable String query() {
        int end = fields.base + targetEnd;
        int mark = Words.indexOf(fields.bytes, pathStart(), end, '?');
        return mark == end ? null : text(mark + 1, end);
    }

    /** The host and port of the target if it has them (RFC 9112 section 3.2.2), else the Host header, else null. */
    public @Nullable String authority() {
        return switch (targetForm()) {
            case AUTHORITY -> target();
            case ABSOLUTE ->
                text(
                        TargetSyntax.hostStart(fields.bytes, fields.base + targetStart, fields.base + targetEnd),
                        pathStart());
            case ORIGIN, ASTERISK, OTHER -> fields.get(KnownField.HOST);
        };
    }

    /** Whether the client waits for 100 (Continue) before it sends the body. RFC 9110 section 10.1.1. */
    public boolean expectsContinue() {
        return bodyLength != 0 && minorVersion > 0 && fields.hasToken(KnownField.EXPECT, "100-continue");
    }

    /** Whether the request asks for an Upgrade. HTTP/1.0 can do so only with a leniency. RFC 9110 section 7.8. */
    public boolean offersUpgrade() {
        return fields.contains(KnownField.UPGRADE)
                && (minorVersion > 0 || (oldWebSocketTolerated && HeadRules.isWebSocketInHttp10(this)));
    }

    boolean isConnect() {
        return methodIndex == CONNECT;
    }

    boolean isOptions() {
        return methodIndex == OPTIONS;
    }

    private int pathStart() {
        int start = fields.base + targetStart;
        int end = fields.base + targetEnd;
        return switch (targetForm()) {
            case ORIGIN, OTHER -> start;
            case ABSOLUTE ->
                TargetSyntax.authorityEnd(fields.bytes, TargetSyntax.authorityStart(fields.bytes, start, end), end);
            case AUTHORITY, ASTERISK -> end;
        };
    }

    private String text(int from, int to) {
        return ByteClass.latin1(fields.bytes, from, to);
    }
}
