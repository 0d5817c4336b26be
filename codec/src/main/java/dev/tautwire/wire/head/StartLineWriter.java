package dev.tautwire.wire.head;

import dev.tautwire.scan.Scanners;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.internal.StatusLines;
import dev.tautwire.wire.internal.Tolerance;
import org.jspecify.annotations.Nullable;

/** Writes the first line of a head into an empty buffer, and checks it. RFC 9112 sections 3 and 4. */
final class StartLineWriter {
    private static final int MINOR_VERSION_OFFSET = "HTTP/1.".length();
    private static final long HTTP_1_0 = Words.of("HTTP/1.0");
    private static final long HTTP_1_1 = Words.of("HTTP/1.1");

    private final TextBuffer text;
    private final SentSyntax syntax;

    StartLineWriter(TextBuffer text, SentSyntax syntax) {
        this.text = text;
        this.syntax = syntax;
    }

    /** The version is the head's, unless another label is given. */
    void request(
            RequestHead head, CharSequence method, CharSequence target, @Nullable String version, Tolerance tolerance) {
        text.append(method);
        int methodEnd = text.length;
        require(
                FieldLineParser.isToken(text.bytes, 0, methodEnd) || syntax.excusesWord(0, methodEnd),
                Violation.INVALID_METHOD);
        text.append(' ');
        head.targetStart = text.length;
        wordAndSpace(target, Violation.INVALID_TARGET);
        head.targetEnd = text.length - 1;
        if (version == null) {
            text.appendWord(head.minorVersion == 0 ? HTTP_1_0 : HTTP_1_1);
        } else {
            wordAndSpace(version, Violation.INVALID_VERSION);
            text.length--;
        }
        text.append('\r', '\n');
        head.fields.pointAt(text.bytes, 0);
        head.setMethod(0, methodEnd);
        head.oldWebSocketTolerated = head.minorVersion == 0 && tolerance.allows(Leniency.WEBSOCKET_IN_HTTP_1_0);
        try {
            TargetSyntax.checkTarget(head, tolerance);
        } catch (RemoteProtocolException fault) {
            throw new LocalProtocolException(fault.kind());
        }
    }

    void response(ResponseHead head, int status, CharSequence reason) {
        require(StatusLines.isStatus(status), Violation.INVALID_STATUS);
        byte[] line = StatusLines.line(status);
        head.reasonStart = StatusLines.REASON_START;
        if (StatusLines.reason(status).contentEquals(reason)) {
            text.append(line, 0, line.length);
        } else {
            text.append(line, 0, StatusLines.REASON_START);
            reason(reason);
        }
        text.bytes[MINOR_VERSION_OFFSET] = (byte) ('0' + head.minorVersion);
        end(head, status);
    }

    /** With any version label, and any status that is not negative. */
    void irregularResponse(ResponseHead head, String version, int status, CharSequence reason) {
        require(status >= 0, Violation.INVALID_STATUS);
        wordAndSpace(version, Violation.INVALID_VERSION);
        text.appendDecimal(status);
        text.append(' ');
        head.reasonStart = text.length;
        reason(reason);
        end(head, status);
    }

    private void end(ResponseHead head, int status) {
        head.status = status;
        head.reasonEnd = text.length - 2;
        head.respondingTo("GET");
    }

    private void reason(CharSequence reason) {
        int start = text.length;
        text.append(reason);
        require(
                Scanners.WORD.skipFieldContent(text.bytes, start, text.length) == text.length
                        || syntax.excuses(start, text.length),
                Violation.INVALID_STATUS);
        text.append('\r', '\n');
    }

    /** Appends what must hold no blank and no control byte, since those split a line. */
    private void wordAndSpace(CharSequence word, Violation otherwise) {
        int start = text.length;
        boolean isLatin1 = text.append(word);
        int end = text.length;
        text.append(' ');
        require(
                (isLatin1
                                && end > start
                                && (Words.nextUnprintable('!', text.bytes, start) == end
                                        || Scanners.WORD.skipTarget(text.bytes, start, end) == end))
                        || syntax.excusesWord(start, end),
                otherwise);
    }

    private static void require(boolean valid, Violation otherwise) {
        if (!valid) {
            throw new LocalProtocolException(otherwise);
        }
    }
}
