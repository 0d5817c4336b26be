package dev.tautwire.wire.head;

import dev.tautwire.scan.Scanners;
import dev.tautwire.scan.Words;
import org.jspecify.annotations.Nullable;

/**
 * <b>Not API.</b> Makes {@link Fields} line by line, as wire bytes. A line is checked as it is added, more strictly than
 * {@link HeadWriter} would, and never changes afterwards, so the writer can copy it.
 *
 * <p>Table and text share one array. Offsets count from the start of the text, so that index is also the table's size.
 */
public final class BuiltFields {
    /** No lines, and no room for any. */
    public static final Fields NONE = new Fields(0, 0);

    /** What a line adds to its name and value: a colon, a space and CRLF. */
    private static final int PUNCTUATION = 4;

    private BuiltFields() {}

    /** Empty fields with room for this much. */
    public static Fields withCapacity(int lines, int textLength) {
        return new Fields(lines, textLength);
    }

    /** These fields, or a larger copy if they have no room for such a line. */
    public static Fields withRoomFor(Fields fields, CharSequence name, CharSequence value) {
        int needed = Math.addExact(name.length() + PUNCTUATION, value.length());
        if (fields.lengthFor(fields.size + 1) <= fields.base && needed <= fields.bytes.length - end(fields)) {
            return fields;
        }
        int used = end(fields) - fields.base;
        return copy(fields, 2 * fields.size + 2, Math.addExact(Math.multiplyExact(used, 2), needed));
    }

    /** A copy that can be added to by itself. */
    public static Fields copy(Fields fields) {
        return copy(fields, fields.size, end(fields) - fields.base);
    }

    private static Fields copy(Fields fields, int lines, int textLength) {
        Fields copy = new Fields(lines, textLength);
        System.arraycopy(fields.bytes, fields.base, copy.bytes, copy.base, end(fields) - fields.base);
        int shift = copy.base - fields.base;
        for (int index = 0; index < fields.size; index++) {
            copy.add(
                    fields.idAt(index),
                    fields.nameStartAt(index) + shift,
                    fields.nameEndAt(index) + shift,
                    fields.valueStartAt(index) + shift,
                    fields.valueEndAt(index) + shift);
        }
        return copy;
    }

    /**
     * Adds a line, if the name is a token and the value is printable ASCII with no blank at either end. There must be
     * room for it.
     *
     * @param lowerCase the known field that the name spells in lower case, if the caller knows that
     */
    public static boolean tryAdd(Fields fields, @Nullable KnownField lowerCase, CharSequence name, CharSequence value) {
        byte[] bytes = fields.bytes;
        int nameStart = end(fields);
        int nameEnd = nameStart + name.length();
        int valueStart = nameEnd + 2;
        int valueEnd = valueStart + value.length();
        int id;
        if (lowerCase != null) {
            id = lowerCase.id();
            Words.copy(KnownNames.lowerCaseWithColon(id), 0, bytes, nameStart, valueStart - nameStart);
        } else if (TextBuffer.copy(name, bytes, nameStart)) {
            id = KnownNames.identify(bytes, nameStart, nameEnd - nameStart);
            if (id == KnownNames.UNKNOWN && !FieldLineParser.isToken(bytes, nameStart, nameEnd)) {
                return false;
            }
            bytes[nameEnd] = ':';
            bytes[nameEnd + 1] = ' ';
        } else {
            return false;
        }
        if (!TextBuffer.copy(value, bytes, valueStart) || !isPlainValue(bytes, valueStart, valueEnd)) {
            return false;
        }
        bytes[valueEnd] = '\r';
        bytes[valueEnd + 1] = '\n';
        fields.add(id, nameStart, nameEnd, valueStart, valueEnd);
        return true;
    }

    private static boolean isPlainValue(byte[] bytes, int start, int end) {
        return start == end
                || (bytes[start] != ' '
                        && bytes[end - 1] != ' '
                        && Scanners.WORD.findUnprintable(' ', bytes, start, end) >= end);
    }

    /** Whether an earlier line, here or in the others, may have the name of the last one. False is certain. */
    public static boolean mayRepeatName(Fields fields, Fields others) {
        int last = fields.size - 1;
        if (fields.repeated != 0 || (fields.present & others.present) != 0) {
            return true;
        }
        // No known name is repeated, so only an unknown one could be.
        return fields.size + others.size > Long.bitCount(fields.present | others.present) + 1
                && fields.idAt(last) == KnownNames.UNKNOWN;
    }

    private static int end(Fields fields) {
        return fields.size == 0 ? fields.base : fields.valueEndAt(fields.size - 1) + 2;
    }
}
