package dev.tautwire.wire.head;

import dev.tautwire.scan.Words;
import dev.tautwire.wire.internal.BuiltFields;
import java.util.Arrays;

/**
 * Where each field lies in a run of bytes. The table is itself a byte array, so that a copy can share one allocation
 * with the text: a slot for each known name, holding the index of its first line, then four offsets for each line.
 * Offsets take two bytes each, and four in the rare head that outgrows that.
 */
abstract sealed class FieldTable permits Fields {
    private static final int SLOTS_SIZE = KnownNames.MAX_COUNT;
    private static final int NAME_START = 0;
    private static final int NAME_END = 1;
    private static final int VALUE_START = 2;
    private static final int VALUE_END = 3;
    private static final int OFFSETS_PER_LINE = 4;
    private static final int INITIAL_LINES = 8;

    static final int MAX_NARROW_OFFSET = 0xFFFF;

    /** A slot with this value says only that the first line is no earlier. */
    static final int SATURATED_SLOT = 0xFF;

    byte[] bytes;

    /** The index in {@link #bytes} that offsets count from, so that the text may move between reads. */
    int base;

    /** In fields that are being built, the index in {@link #bytes} at which the next line goes. */
    int textEnd;

    int size;
    long present;
    long repeated;
    boolean folded;
    boolean wide;

    /** Whether the text is anything but these lines in order, each a name, a colon, one space, a value and CRLF. */
    boolean irregular;

    /** Whether the text is regular, has passed checks as strict as the writer's, and cannot change. */
    final boolean copyable;

    byte[] table;

    FieldTable() {
        table = new byte[narrowEntry(INITIAL_LINES)];
        bytes = table;
        copyable = false;
    }

    /** For {@link BuiltFields}. */
    FieldTable(int lines, int textLength) {
        wide = textLength > MAX_NARROW_OFFSET;
        base = lengthFor(lines);
        table = new byte[Math.addExact(base, textLength)];
        bytes = table;
        textEnd = base;
        copyable = true;
    }

    FieldTable(FieldTable original) {
        size = original.size;
        present = original.present;
        repeated = original.repeated;
        folded = original.folded;
        wide = original.wide;
        irregular = original.irregular;
        copyable = !irregular;
        int tableLength = lengthFor(size);
        int textStart = size == 0 ? 0 : original.nameStartAt(0);
        int textLength = size == 0 ? 0 : original.valueEndAt(size - 1) - textStart;
        byte[] packed = new byte[tableLength + textLength];
        // The JIT does not clear the part of a new array that the first copy fills, so the larger goes first.
        System.arraycopy(original.bytes, textStart, packed, tableLength, textLength);
        System.arraycopy(original.table, 0, packed, 0, tableLength);
        table = packed;
        bytes = packed;
        base = tableLength - (textStart - original.base);
    }

    final void pointAt(byte[] text, int textBase) {
        // Storing a reference in a long-lived object costs a collector barrier, even if it is the same.
        if (bytes != text) {
            bytes = text;
        }
        base = textBase;
    }

    final void clear() {
        size = 0;
        present = 0;
        repeated = 0;
        folded = false;
        wide = false;
        irregular = false;
    }

    /** Appends a line, given by indexes into {@link #bytes}. */
    final void add(int id, int nameStart, int nameEnd, int valueStart, int valueEnd) {
        growIfFull();
        put(size, nameStart - base, nameEnd - base, valueStart - base, valueEnd - base);
        count(id);
    }

    /** As {@link #add}, for a table that has room and a value that begins two bytes after its name. */
    final void addPlain(int id, int nameStart, int nameEnd, int valueEnd) {
        if (wide) {
            put(size, nameStart - base, nameEnd - base, nameEnd + 2 - base, valueEnd - base);
        } else {
            putPlain(table, size, plainBias(), nameStart, nameEnd, valueEnd);
        }
        count(id);
    }

    /** Appends a line of another table, whose text lies here at an index that is higher by {@code shift}. */
    final void addMoved(int id, FieldTable source, int line, int shift) {
        if (wide || source.wide || bytes.length > MAX_NARROW_OFFSET) {
            add(
                    id,
                    source.nameStartAt(line) + shift,
                    source.nameEndAt(line) + shift,
                    source.valueStartAt(line) + shift,
                    source.valueEndAt(line) + shift);
            return;
        }
        growIfFull();
        long entry = Words.get(source.table, narrowEntry(line));
        Words.put(table, narrowEntry(size), entry + (source.base + shift - base) * pack(1, 1, 1, 1));
        count(id);
    }

    private void growIfFull() {
        if (lengthFor(size + 1) > table.length) {
            table = Arrays.copyOf(table, lengthFor(size * 2));
        }
    }

    private void count(int id) {
        if (id != KnownNames.UNKNOWN) {
            present = noteName(table, present, id, Math.min(size, SATURATED_SLOT));
        }
        size++;
    }

    /** How many lines {@link #putPlain} may store before the table must grow. */
    final int narrowCapacity() {
        return wide ? 0 : (table.length - SLOTS_SIZE) / Long.BYTES;
    }

    /** What {@link #putPlain} needs of {@link #base}: it is taken from all four offsets at once. */
    final long plainBias() {
        return pack(0, 0, 2, 0) - base * pack(1, 1, 1, 1);
    }

    /** Stores a line whose value begins two bytes after its name, and ends by {@link #MAX_NARROW_OFFSET}. */
    static void putPlain(byte[] table, int index, long bias, int nameStart, int nameEnd, int valueEnd) {
        Words.put(table, narrowEntry(index), bias + nameEnd * pack(0, 1, 1, 0) + pack(nameStart, 0, 0, valueEnd));
    }

    private static long pack(long nameStart, long nameEnd, long valueStart, long valueEnd) {
        return nameStart + (nameEnd << 16) + (valueStart << 32) + (valueEnd << 48);
    }

    private void put(int index, int nameStart, int nameEnd, int valueStart, int valueEnd) {
        if (!wide && valueEnd <= MAX_NARROW_OFFSET) {
            Words.put(table, narrowEntry(index), pack(nameStart, nameEnd, valueStart, valueEnd));
            return;
        }
        if (!wide) {
            widen();
        }
        Words.put(table, wideEntry(index), (long) nameEnd << Integer.SIZE | nameStart);
        Words.put(table, wideEntry(index) + Long.BYTES, (long) valueEnd << Integer.SIZE | valueStart);
    }

    /** In place and from the end, so that no offset is overwritten before it is read. */
    private void widen() {
        if (wideEntry(size + 1) > table.length) {
            table = Arrays.copyOf(table, wideEntry(size + 1));
        }
        for (int offset = size * OFFSETS_PER_LINE - 1; offset >= 0; offset--) {
            Words.putInt(
                    table,
                    SLOTS_SIZE + offset * Integer.BYTES,
                    Words.getShort(table, SLOTS_SIZE + offset * Short.BYTES));
        }
        wide = true;
    }

    /** Notes a line with a known name, and returns the names that are present with it. */
    final long noteName(byte[] slots, long presentBefore, int id, int slot) {
        long bit = 1L << id;
        if ((presentBefore & bit) == 0) {
            slots[id] = (byte) slot;
        } else {
            repeated |= bit;
        }
        return presentBefore | bit;
    }

    final void setValue(int index, int valueStart, int valueEnd) {
        irregular = true;
        put(index, offset(index, NAME_START), offset(index, NAME_END), valueStart - base, valueEnd - base);
    }

    /** Drops the lines with this name from {@code fromIndex} on, in one pass. The text is not touched. */
    final void remove(KnownField field, int fromIndex) {
        irregular = true;
        int oldSize = size;
        size = 0;
        present = 0;
        repeated = 0;
        for (int index = 0; index < oldSize; index++) {
            int id = idAt(index);
            if (id != field.id() || index < fromIndex) {
                add(id, nameStartAt(index), nameEndAt(index), valueStartAt(index), valueEndAt(index));
            }
        }
    }

    final int idAt(int index) {
        return KnownNames.identify(bytes, nameStartAt(index), nameEndAt(index) - nameStartAt(index));
    }

    final int slot(int id) {
        return table[id] & 0xFF;
    }

    final int nameStartAt(int index) {
        return base + offset(index, NAME_START);
    }

    final int nameEndAt(int index) {
        return base + offset(index, NAME_END);
    }

    final int valueStartAt(int index) {
        return base + offset(index, VALUE_START);
    }

    final int valueEndAt(int index) {
        return base + offset(index, VALUE_END);
    }

    /** Where a line begins, in bytes from the start of the message: for errors. */
    final int offsetOf(int index) {
        return nameStartAt(index) - base;
    }

    /**
     * By single bytes. Every reader of a field inlines this, and a load through a VarHandle takes much of the depth and
     * size that the JIT allows for a handler or for the encoder.
     */
    private int offset(int index, int part) {
        if (wide) {
            return Words.getInt(table, wideEntry(index) + part * Integer.BYTES);
        }
        int at = SLOTS_SIZE + index * Long.BYTES + part * Short.BYTES;
        return (table[at] & 0xFF) | (table[at + 1] & 0xFF) << Byte.SIZE;
    }

    final int lengthFor(int lines) {
        return wide ? wideEntry(lines) : narrowEntry(lines);
    }

    private static int narrowEntry(int index) {
        return SLOTS_SIZE + index * Long.BYTES;
    }

    private static int wideEntry(int index) {
        return SLOTS_SIZE + index * 2 * Long.BYTES;
    }
}
