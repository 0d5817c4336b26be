package dev.tautwire.wire.head;

import dev.tautwire.scan.Words;

/**
 * <b>Not API.</b> Makes {@link Fields} line by line, as wire bytes. A line is checked as it is added, more strictly than
 * {@link HeadWriter} would, and never changes afterwards, so the writer can copy it.
 *
 * <p>Table and text share one array. Offsets count from the start of the text, so that index is also the table's size.
 */
public final class BuiltFields {
    /** No lines, and no room for any. */
    public static final Fields NONE = new Fields(0, 0);

    /** What a line needs beside its name and value: a colon, a space, CRLF, and room to write and read whole words. */
    private static final int OVERHEAD = 4 + SpelledName.OVERRUN;

    private BuiltFields() {}

    /** Empty fields with room for this much. */
    public static Fields withCapacity(int lines, int textLength) {
        return new Fields(lines, textLength);
    }

    /** Whether a line fits whose name and value have this length together. */
    public static boolean hasRoom(Fields fields, long length) {
        return fields.lengthFor(fields.size + 1) <= fields.base
                && length + OVERHEAD <= fields.bytes.length - fields.textEnd;
    }

    /** A larger copy, with room for such a line. */
    public static Fields grow(Fields fields, long length) {
        int used = fields.textEnd - fields.base;
        return copy(fields, 2 * fields.size + 2, Math.toIntExact(2L * used + length + OVERHEAD));
    }

    /** A copy that can be added to by itself. */
    public static Fields copy(Fields fields) {
        return copy(fields, fields.size, fields.textEnd - fields.base);
    }

    private static Fields copy(Fields fields, int lines, int textLength) {
        Fields copy = new Fields(lines, textLength);
        int shift = copy.base - fields.base;
        System.arraycopy(fields.bytes, fields.base, copy.bytes, copy.base, fields.textEnd - fields.base);
        copy.textEnd = fields.textEnd + shift;
        for (int index = 0; index < fields.size; index++) {
            copy.addMoved(fields.idAt(index), fields, index, shift);
        }
        return copy;
    }

    /** Adds a line, if the value is printable ASCII with no blank at either end. There must be room for it. */
    public static boolean tryAdd(Fields fields, SpelledName name, CharSequence value) {
        name.putOpening(fields.bytes, fields.textEnd);
        return tryComplete(fields, name.id, fields.textEnd + name.openingLength, value);
    }

    /** As the other method, if the name is a token. */
    public static boolean tryAdd(Fields fields, CharSequence name, CharSequence value) {
        byte[] bytes = fields.bytes;
        int start = fields.textEnd;
        int end = start + name.length();
        if (!TextBuffer.copy(name, bytes, start)) {
            return false;
        }
        int id = KnownNames.identify(bytes, start, end - start);
        bytes[end] = ':';
        bytes[end + 1] = ' ';
        return (id != KnownNames.UNKNOWN || FieldLineParser.isToken(bytes, start, end))
                && tryComplete(fields, id, end + 2, value);
    }

    private static boolean tryComplete(Fields fields, int id, int valueStart, CharSequence value) {
        byte[] bytes = fields.bytes;
        int valueEnd = valueStart + value.length();
        if (!TextBuffer.copy(value, bytes, valueStart)) {
            return false;
        }
        Words.putShort(bytes, valueEnd, Words.CRLF);
        if (!isPlainValue(bytes, valueStart, valueEnd)) {
            return false;
        }
        fields.addPlain(id, fields.textEnd, valueStart - 2, valueEnd);
        fields.textEnd = valueEnd + 2;
        return true;
    }

    private static boolean isPlainValue(byte[] bytes, int start, int end) {
        return Words.nextUnprintable(' ', bytes, start) == end
                && bytes[start] != ' '
                && (bytes[end - 1] != ' ' || start == end);
    }

    /** Whether the table alone says which lines have this name, so that finding them takes no search. */
    public static boolean findsAtOnce(Fields fields, KnownField field) {
        return !fields.contains(field) || fields.isOnlyAtSlot(field.id());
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
}
