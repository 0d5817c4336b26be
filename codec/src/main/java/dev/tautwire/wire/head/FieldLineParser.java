package dev.tautwire.wire.head;

import static dev.tautwire.wire.head.HeadParser.PARTIAL;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Scanners;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.internal.FaultAccess;
import dev.tautwire.wire.internal.Tolerance;
import org.jspecify.annotations.Nullable;

/**
 * Parses field lines up to the empty line, RFC 9112 section 5.
 *
 * <p>The search for the end of a line is the only step that resumes; a line is judged once it is whole. So each byte
 * is visited a fixed number of times, and the verdict is the same wherever the input is split.
 */
final class FieldLineParser {
    private static final int NONE = -1;
    private static final int LINE_GOES_ON = -2;

    private final Fields fields;
    private final Tolerance tolerance;
    private final IrregularLines irregularLines;
    private final boolean inHead;

    // Offsets from the start of the message.
    private int lineStart;
    private int searched;
    private int firstControl;

    private int bytesAllowed;
    private int maxSize;
    private int maxCount;

    FieldLineParser(Fields fields, Tolerance tolerance, boolean inHead) {
        this.fields = fields;
        this.tolerance = tolerance;
        this.irregularLines = new IrregularLines(fields, tolerance);
        this.inHead = inHead;
    }

    void configure(Http1Config config) {
        maxSize = config.maxFieldSectionSize();
        maxCount = config.maxFieldCount();
    }

    void start(int offset) {
        lineStart = offset;
        searched = offset;
        firstControl = NONE;
        bytesAllowed = maxSize;
        irregularLines.reset();
    }

    /** Returns the index after the empty line, or {@link HeadParser#PARTIAL}. */
    int parse(byte[] bytes, int base, int to) {
        int line = base + lineStart;
        if (searched == lineStart) {
            line = takePlainLines(bytes, line, to);
            if (line + 2 <= to && Words.getShort(bytes, line) == Words.CRLF) {
                return line + 2;
            }
        }
        return parseFrom(bytes, line, Math.max(line, base + searched), to);
    }

    private int takePlainLines(byte[] bytes, int from, int to) {
        int sizeBefore = fields.size;
        int next = PlainLines.take(fields, maxCount, bytes, from, from + Math.min(to - from, bytesAllowed));
        bytesAllowed -= next - from - 2 * (fields.size - sizeBefore);
        return next;
    }

    private int parseFrom(byte[] bytes, int firstLine, int firstSearch, int to) {
        int base = fields.base;
        int line = firstLine;
        int search = firstSearch;
        try {
            while (true) {
                int end = Scanners.ACTIVE.skipFieldContent(bytes, search, to);
                if (end - line > bytesAllowed) {
                    throw tolerance.fault(Violation.FIELDS_TOO_LARGE, (long) line - base + bytesAllowed);
                }
                search = end + 1 < to && bytes[end] == '\r' && bytes[end + 1] == '\n'
                        ? end + 2
                        : afterOddByte(bytes, end, to);
                if (search == PARTIAL) {
                    lineStart = line - base;
                    searched = end - base;
                    return PARTIAL;
                } else if (search == LINE_GOES_ON) {
                    search = end + 1;
                } else if (end == line) {
                    return search;
                } else {
                    addLine(bytes, line, end);
                    line = takePlainLines(bytes, search, to);
                    search = line;
                }
            }
        } catch (RemoteProtocolException fault) {
            // What lies past the limit may or may not have arrived.
            int seen = fault.kind() == Violation.FIELDS_TOO_LARGE ? base + (int) fault.offset() + 1 : to;
            throw FaultAccess.naming(fault, nameOfLine(bytes, line, seen));
        }
    }

    /** What comes before the colon. A line that continues a field is all value, and has the name of that field. */
    private @Nullable String nameOfLine(byte[] bytes, int line, int to) {
        int start = ByteClass.skipBlanks(bytes, line, to);
        if (start > line && !irregularLines.isFirstLine()) {
            return irregularLines.followsField() ? fields.name(fields.size - 1) : null;
        }
        int end = ByteClass.skipToken(bytes, start, to);
        int colon = ByteClass.skipBlanks(bytes, end, to);
        return colon < to && bytes[colon] == ':' ? ByteClass.latin1(bytes, start, end) : null;
    }

    /** Judges whatever stopped the search other than CRLF. */
    private int afterOddByte(byte[] bytes, int index, int to) {
        if (index == to || (bytes[index] == '\r' && index + 1 == to)) {
            return PARTIAL;
        }
        int offset = index - fields.base;
        if (bytes[index] == '\n' && inHead) {
            tolerance.require(Leniency.BARE_LF, Violation.INVALID_LINE_ENDING, offset);
            fields.irregular = true;
            return index + 1;
        }
        if (bytes[index] == '\r' || bytes[index] == '\n') {
            throw tolerance.fault(Violation.INVALID_LINE_ENDING, offset);
        }
        if (bytes[index] == 0 || !irregularLines.mayHoldControlBytes()) {
            throw tolerance.fault(Violation.INVALID_FIELD_VALUE, offset);
        }
        if (firstControl == NONE) {
            firstControl = offset;
        }
        return LINE_GOES_ON;
    }

    private void addLine(byte[] bytes, int line, int end) {
        bytesAllowed -= end - line;
        int colon = Words.indexOf(bytes, line, end, ':');
        int id = KnownNames.identify(bytes, line, colon - line);
        if (colon < end && firstControl == NONE && (id != KnownNames.UNKNOWN || isToken(bytes, line, colon))) {
            int valueStart = ByteClass.skipBlanks(bytes, colon + 1, end);
            int valueEnd = ByteClass.trimBlanks(bytes, valueStart, end);
            fields.add(id, line, colon, valueStart, valueEnd);
            fields.irregular |= valueStart != colon + 2 || bytes[colon + 1] != ' ' || valueEnd != end;
        } else {
            fields.irregular = true;
            irregularLines.accept(line, end, firstControl);
            firstControl = NONE;
        }
        if (fields.size > maxCount) {
            throw tolerance.fault(Violation.TOO_MANY_FIELDS, line - fields.base);
        }
    }

    static boolean isToken(byte[] bytes, int from, int to) {
        return from < to && ByteClass.skipToken(bytes, from, to) == to;
    }
}
