package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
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

    private static final byte VERTICAL_TAB = 0x0B;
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
            if (head().bodyLength > maxBodySize) {
                throw tolerance.fault(
                        Violation.BODY_TOO_LARGE, fields.offsetOf(fields.indexOf(KnownField.CONTENT_LENGTH)));
            }
        }
        return end;
    }

    private boolean skipEmptyLines(byte[] bytes, int base, int to) {
        while (base + lineStart < to) {
            byte first = bytes[base + lineStart];
            if (first > ' ' || !isSkippedBeforeStartLine(first)) {
                section = START_LINE;
                beginStartLine();
                return true;
            }
            int next = first == ' ' || (first == '\n' && tolerance.tryUse(Leniency.BARE_LF_BEFORE_START_LINE))
                    ? base + lineStart + 1
                    : afterLineEnd(bytes, base + lineStart, to, Violation.INVALID_LINE_ENDING);
            if (next == PARTIAL) {
                break;
            }
            boolean longerThanALine =
                    next - base > maxStartLineLength && tolerance.allows(Leniency.SPACES_BEFORE_START_LINE);
            if (++emptyLines > config.maxEmptyLines() || longerThanALine) {
                throw tolerance.fault(Violation.TOO_MANY_EMPTY_LINES, lineStart);
            }
            lineStart = next - base;
        }
        return false;
    }

    private boolean isSkippedBeforeStartLine(byte b) {
        return b == '\r' || b == '\n' || (b == ' ' && tolerance.tryUse(Leniency.SPACES_BEFORE_START_LINE));
    }

    /** Shows the line parser no more than the longest line, so that how much has arrived cannot change the verdict. */
    private boolean completeStartLine(byte[] bytes, int base, int to) {
        long limit = (long) base + lineStart + maxStartLineLength;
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
        fieldLines.start(next - base);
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
        while (index < to && bytes[index] <= ' ' && isSeparator(bytes[index])) {
            tolerance.require(leniency, otherwise, index++ - fields.base);
        }
        return index;
    }

    /** RFC 9112 section 3 lets a recipient split a start line at other whitespace too. A lone CR never counts. */
    final boolean isSeparator(byte b) {
        return b == ' '
                || ((b == '\t' || b == VERTICAL_TAB || b == '\f') && tolerance.tryUse(Leniency.TABS_IN_START_LINE));
    }

    /** Reads {@code HTTP-version} into the head, and returns the index after it or {@link #PARTIAL}. */
    final int afterVersion(byte[] bytes, int start, int to) {
        if (to - start >= Long.BYTES && Words.get(bytes, start) == HTTP_1_1) {
            head().minorVersion = 1;
            head().irregularVersion = Head.REGULAR;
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
            if (!fitsVersion(bytes[start + length], VERSION_PATTERN.charAt(length))) {
                break;
            }
            length++;
        }
        int offset = start - fields.base;
        head().irregularVersion = Head.REGULAR;
        if (length == VERSION_PATTERN.length()) {
            takeVersion(bytes, start, bytes[start + MAJOR_END - 1] - '0', bytes[start + length - 1] - '0');
        } else if (length == MAJOR_END) {
            tolerance.require(Leniency.ANY_VERSION_LABEL, Violation.INVALID_VERSION, offset);
            head().minorVersion = 1;
        } else {
            throw tolerance.fault(Violation.INVALID_VERSION, offset + length);
        }
        return start + length;
    }

    private boolean fitsVersion(byte b, char expected) {
        if (expected == '#') {
            return ByteClass.isDigit(b);
        }
        return b == expected || (b == ByteClass.toLowerCase(expected) && tolerance.tryUse(Leniency.LOWER_CASE_VERSION));
    }

    private void takeVersion(byte[] bytes, int start, int major, int minor) {
        int digits = 10 * major + minor;
        // A later minor version is valid as it is. The leniency only has it reported by its own number.
        boolean otherNumbers = major == 1
                ? minor > 1 && tolerance.allows(Leniency.OTHER_VERSION_NUMBERS)
                : tolerance.tryUse(Leniency.OTHER_VERSION_NUMBERS);
        if (major != 1 && !otherNumbers) {
            tolerance.require(Leniency.ANY_VERSION_LABEL, Violation.UNSUPPORTED_VERSION, start - fields.base);
            digits = 11;
        }
        head().minorVersion = digits > 10 ? 1 : 0;
        if (otherNumbers || Words.getInt(bytes, start) != (int) HTTP_1_1) {
            head().irregularVersion = digits;
        }
    }

    abstract void beginStartLine();

    /** Returns the index after the line end, or {@link #PARTIAL}. */
    abstract int resumeStartLine(byte[] bytes, int base, int to);

    /** Judges the whole start line. */
    void checkStartLine() {}

    /** Judges all the fields, apart from framing. */
    void checkFields() {}
}
