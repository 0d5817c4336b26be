package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;

/** A parser of heads that begin with a start line: empty lines, that line, fields, then framing. RFC 9112 section 2. */
public abstract sealed class StartLineParser extends HeadParser permits RequestParser, ResponseParser {
    // Ints, since storing an enum constant in a long-lived object costs a collector barrier.
    private static final int EMPTY_LINES = 0;
    private static final int START_LINE = 1;
    private static final int FIELD_LINES = 2;

    private static final long HTTP_1_1 = Words.of("HTTP/1.1");
    private static final String VERSION_PATTERN = "HTTP/#.#";
    private static final int MAJOR_END = "HTTP/#".length();

    /** Where the start line begins, from the start of the message. */
    int lineStart;

    private final Framing framing = new Framing(fields, tolerance);
    private int section;
    private int emptyLines;

    StartLineParser(Http1Config config, Role sender) {
        super(config, sender, true);
    }

    /** The head that was last completed. */
    public abstract Head head();

    /** Whether the last call saw more than the empty lines that may precede a message. */
    public final boolean hasBegun() {
        return section != EMPTY_LINES;
    }

    /** Whether the last call got past the start line, so that {@link #head()} has it even after an error. */
    public final boolean hasStartLine() {
        return section == FIELD_LINES;
    }

    /** <b>Not API.</b> Whether a range has more in it than the line ends that some peers send between messages. */
    public static <T> boolean holdsMessage(ByteSource<T> source, T buffer, int from, int to) {
        for (int index = from; index < to; index++) {
            byte b = source.get(buffer, index);
            if (b != '\r' && b != '\n') {
                return true;
            }
        }
        return false;
    }

    @Override
    final void begin() {
        section = EMPTY_LINES;
        emptyLines = 0;
        lineStart = 0;
    }

    @Override
    final int resume(byte[] bytes, int base, int to) {
        if (section == EMPTY_LINES && !skipEmptyLines(bytes, base, to)) {
            return PARTIAL;
        }
        if (section == START_LINE && !completeStartLine(bytes, base, to)) {
            return PARTIAL;
        }
        int end = fieldLines.parse(bytes, base, to);
        if (end != PARTIAL) {
            checkFields();
            framing.decide(head());
            if (head().bodyLength > config.maxBodySize()) {
                throw tolerance.fault(
                        Violation.BODY_TOO_LARGE, fields.offsetOf(fields.indexOf(KnownField.CONTENT_LENGTH)));
            }
        }
        return end;
    }

    private boolean skipEmptyLines(byte[] bytes, int base, int to) {
        while (base + lineStart < to) {
            byte first = bytes[base + lineStart];
            if (first != '\r' && first != '\n') {
                section = START_LINE;
                beginStartLine();
                return true;
            }
            int next = afterLineEnd(bytes, base + lineStart, to, Violation.INVALID_LINE_ENDING);
            if (next == PARTIAL) {
                break;
            }
            if (++emptyLines > config.maxEmptyLines()) {
                throw tolerance.fault(Violation.TOO_MANY_EMPTY_LINES, lineStart);
            }
            lineStart = next - base;
        }
        return false;
    }

    /** Shows the line parser no more than the longest line, so that how much has arrived cannot change the verdict. */
    private boolean completeStartLine(byte[] bytes, int base, int to) {
        long limit = (long) base + lineStart + config.maxStartLineLength();
        int next = resumeStartLine(bytes, base, (int) Math.min(to, limit + 2));
        boolean tooLong = next == PARTIAL ? to > limit + 1 : next - (bytes[next - 2] == '\r' ? 2 : 1) > limit;
        if (tooLong) {
            throw tolerance.fault(Violation.START_LINE_TOO_LONG, limit - base);
        }
        if (next == PARTIAL) {
            return false;
        }
        checkStartLine();
        section = FIELD_LINES;
        fieldLines.start(config, next - base);
        return true;
    }

    /** The index after the line end at {@code index}, or {@link #PARTIAL}; any other byte is a fault of this kind. */
    final int afterLineEnd(byte[] bytes, int index, int to, Violation otherwise) {
        if (index == to || (bytes[index] == '\r' && index + 1 == to)) {
            return PARTIAL;
        }
        if (bytes[index] == '\r' && bytes[index + 1] == '\n') {
            return index + 2;
        }
        if (bytes[index] != '\n') {
            throw tolerance.fault(
                    bytes[index] == '\r' ? Violation.INVALID_LINE_ENDING : otherwise, index - fields.base);
        }
        tolerance.require(Leniency.BARE_LF, Violation.INVALID_LINE_ENDING, index - fields.base);
        return index + 1;
    }

    /** Skips spaces that follow the one separator, if the leniency is on. */
    final int skipExtraSpaces(byte[] bytes, int from, int to, Leniency leniency, Violation otherwise) {
        int index = from;
        while (index < to && bytes[index] == ' ') {
            tolerance.require(leniency, otherwise, index++ - fields.base);
        }
        return index;
    }

    /** Reads {@code HTTP-version} into the head, and returns the index after it or {@link #PARTIAL}. */
    final int afterVersion(byte[] bytes, int start, int to) {
        if (to - start >= Long.BYTES && Words.get(bytes, start) == HTTP_1_1) {
            head().minorVersion = 1;
            return start + Long.BYTES;
        }
        return afterOtherVersion(bytes, start, to);
    }

    private int afterOtherVersion(byte[] bytes, int start, int to) {
        int length = 0;
        while (length < VERSION_PATTERN.length()) {
            if (start + length == to) {
                return PARTIAL;
            }
            char expected = VERSION_PATTERN.charAt(length);
            if (expected == '#' ? !ByteClass.isDigit(bytes[start + length]) : bytes[start + length] != expected) {
                break;
            }
            length++;
        }
        int offset = start - fields.base;
        boolean whole = length == VERSION_PATTERN.length();
        if (!whole && length != MAJOR_END) {
            throw tolerance.fault(Violation.INVALID_VERSION, offset + length);
        }
        boolean majorOne = whole && bytes[start + MAJOR_END - 1] == '1';
        if (!majorOne) {
            tolerance.require(
                    Leniency.ANY_VERSION_LABEL,
                    whole ? Violation.UNSUPPORTED_VERSION : Violation.INVALID_VERSION,
                    offset);
        }
        head().minorVersion = majorOne && bytes[start + length - 1] == '0' ? 0 : 1;
        return start + length;
    }

    abstract void beginStartLine();

    /** Returns the index after the line end, or {@link #PARTIAL}. */
    abstract int resumeStartLine(byte[] bytes, int base, int to);

    /** Judges the whole start line. */
    void checkStartLine() {}

    /** Judges all the fields, apart from framing. */
    void checkFields() {}
}
