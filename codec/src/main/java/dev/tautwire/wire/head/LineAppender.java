package dev.tautwire.wire.head;

import dev.tautwire.scan.Words;
import dev.tautwire.wire.internal.BuiltFields;
import dev.tautwire.wire.internal.SpelledName;

/** Table and text share one array. Offsets count from the start of the text, so that index is also the table's size. */
final class LineAppender implements BuiltFields {
    /** What a line needs beside its name and value: a colon, a space, CRLF, and room to write and read whole words. */
    private static final int OVERHEAD = 4 + SpelledName.OVERRUN;

    @Override
    public Fields withCapacity(int lines, int textLength) {
        return new Fields(lines, textLength);
    }

    @Override
    public boolean hasRoom(Fields fields, long length) {
        return fields.lengthFor(fields.size + 1) <= fields.base
                && length + OVERHEAD <= fields.bytes.length - fields.textEnd;
    }

    @Override
    public Fields grow(Fields fields, long length) {
        int used = fields.textEnd - fields.base;
        return copy(fields, 2 * fields.size + 2, Math.toIntExact(2L * used + length + OVERHEAD));
    }

    @Override
    public Fields copy(Fields fields) {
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

    @Override
    public boolean tryAdd(Fields fields, SpelledName name, CharSequence value) {
        name.putOpening(fields.bytes, fields.textEnd);
        return tryComplete(fields, name.id, fields.textEnd + name.openingLength, value);
    }

    @Override
    public boolean tryAdd(Fields fields, CharSequence name, CharSequence value) {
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

    @Override
    public boolean findsAtOnce(Fields fields, KnownField field) {
        return !fields.contains(field) || fields.isOnlyAtSlot(field.id());
    }

    @Override
    public boolean mayHaveUnknownName(Fields fields) {
        return fields.size > Long.bitCount(fields.present);
    }

    @Override
    public boolean mayRepeatName(Fields fields, Fields others) {
        int last = fields.size - 1;
        if (fields.repeated != 0 || (fields.present & others.present) != 0) {
            return true;
        }
        // No known name is repeated, so only an unknown one could be.
        return fields.size + others.size > Long.bitCount(fields.present | others.present) + 1
                && fields.idAt(last) == KnownNames.UNKNOWN;
    }
}
