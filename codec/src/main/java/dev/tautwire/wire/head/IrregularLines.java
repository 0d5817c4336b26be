package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.internal.Tolerance;

/** Whole field lines that break the grammar: each is refused, or let in by a named leniency. */
final class IrregularLines {
    private static final KnownField[] FRAMING_FIELDS = {KnownField.CONTENT_LENGTH, KnownField.TRANSFER_ENCODING};

    private final Fields fields;
    private final Tolerance tolerance;

    /** How many fields there were when a line was last skipped, so that nothing is folded across it. */
    private int sizeAtLastSkip;

    IrregularLines(Fields fields, Tolerance tolerance) {
        this.fields = fields;
        this.tolerance = tolerance;
    }

    void reset() {
        sizeAtLastSkip = -1;
    }

    boolean isFirstLine() {
        return fields.size == 0 && sizeAtLastSkip < 0;
    }

    /** Whether the line before this one was kept. */
    boolean followsField() {
        return fields.size > 0 && sizeAtLastSkip != fields.size;
    }

    boolean mayHoldControlBytes() {
        return tolerance.allows(Leniency.CONTROL_BYTES_IN_VALUES)
                || tolerance.allows(Leniency.SKIP_INVALID_FIELD_LINES);
    }

    /** Takes the line between two indexes; {@code controlOffset} is that of its first control byte, or negative. */
    void accept(int line, int end, int controlOffset) {
        boolean indented = ByteClass.isBlank(fields.bytes[line]);
        if (indented && followsFramingField()) {
            throw tolerance.fault(Violation.FOLDED_LINE, line - fields.base);
        }
        if (controlOffset >= 0 && !tolerance.allows(Leniency.CONTROL_BYTES_IN_VALUES)) {
            skip(line, end, Violation.INVALID_FIELD_VALUE, controlOffset);
            return;
        }
        boolean kept = indented ? acceptIndented(line, end) : acceptField(line, end);
        if (!kept) {
            int fault = ByteClass.skipToken(fields.bytes, line, end) - fields.base;
            skip(line, end, indented ? Violation.FOLDED_LINE : Violation.INVALID_FIELD_NAME, fault);
        } else if (controlOffset >= 0) {
            tolerance.require(Leniency.CONTROL_BYTES_IN_VALUES, Violation.INVALID_FIELD_VALUE, controlOffset);
        }
    }

    private boolean followsFramingField() {
        int id = fields.size == 0 ? KnownNames.UNKNOWN : fields.idAt(fields.size - 1);
        return id == KnownField.CONTENT_LENGTH.id() || id == KnownField.TRANSFER_ENCODING.id();
    }

    private boolean acceptIndented(int line, int end) {
        int start = ByteClass.skipBlanks(fields.bytes, line, end);
        Leniency needed = fields.size == 0 ? Leniency.BLANK_BEFORE_FIRST_FIELD : Leniency.FOLDED_LINES;
        if (!tolerance.allows(needed) || sizeAtLastSkip == fields.size) {
            return false;
        }
        if (fields.size > 0) {
            unfold(start, ByteClass.trimBlanks(fields.bytes, start, end));
        } else if (resemblesFraming(start, end) || !acceptField(start, end)) {
            return false;
        }
        tolerance.require(needed, Violation.FOLDED_LINE, line - fields.base);
        return true;
    }

    /** RFC 9112 section 5.2. The input is not ours to change, so the value spans the fold until it is read. */
    private void unfold(int start, int end) {
        int last = fields.size - 1;
        if (start < end) {
            boolean wasEmpty = fields.valueStartAt(last) == fields.valueEndAt(last);
            fields.setValue(last, wasEmpty ? start : fields.valueStartAt(last), end);
            fields.folded = true;
        }
    }

    private boolean acceptField(int start, int end) {
        byte[] bytes = fields.bytes;
        int nameEnd = ByteClass.skipToken(bytes, start, end);
        int colon = ByteClass.skipBlanks(bytes, nameEnd, end);
        if (nameEnd == start || colon == end || bytes[colon] != ':') {
            return nameEnd > start && colon > nameEnd && acceptFirstWord(start, nameEnd, end);
        }
        if (colon > nameEnd) {
            if (!tolerance.allows(Leniency.BLANKS_BEFORE_COLON)) {
                return false;
            }
            tolerance.require(Leniency.BLANKS_BEFORE_COLON, Violation.INVALID_FIELD_NAME, nameEnd - fields.base);
        }
        add(start, nameEnd, colon + 1, end);
        return true;
    }

    /** Skipping such a line comes first, if that is on too. */
    private boolean acceptFirstWord(int start, int nameEnd, int end) {
        if (!tolerance.judgesResponses()
                || tolerance.allows(Leniency.SKIP_INVALID_FIELD_LINES)
                || resemblesFraming(start, end)
                || !tolerance.tryUse(Leniency.WORDS_AFTER_FIELD_NAME)) {
            return false;
        }
        add(start, nameEnd, Math.min(Words.indexOf(fields.bytes, nameEnd, end, ':') + 1, end), end);
        return true;
    }

    private void add(int start, int nameEnd, int afterColon, int end) {
        byte[] bytes = fields.bytes;
        int valueStart = ByteClass.skipBlanks(bytes, afterColon, end);
        int id = KnownNames.identify(bytes, start, nameEnd - start);
        fields.add(id, start, nameEnd, valueStart, ByteClass.trimBlanks(bytes, valueStart, end));
    }

    private void skip(int line, int end, Violation kind, int offset) {
        if (resemblesFraming(line, end)) {
            throw tolerance.fault(kind, offset);
        }
        tolerance.require(Leniency.SKIP_INVALID_FIELD_LINES, kind, offset);
        sizeAtLastSkip = fields.size;
    }

    /** Whether a laxer parser could read the name on this line as a framing field, by dropping what is around it. */
    private boolean resemblesFraming(int line, int end) {
        int start = line;
        while (start < end && !ByteClass.isLetter(fields.bytes[start])) {
            start++;
        }
        for (KnownField field : FRAMING_FIELDS) {
            String name = field.fieldName();
            if (ByteClass.equalsIgnoreCase(fields.bytes, start, Math.min(end, start + name.length()), name)) {
                return true;
            }
        }
        return false;
    }
}
