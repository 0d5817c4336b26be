package dev.tautwire.wire.head;

import dev.tautwire.scan.Words;
import java.util.Arrays;

/**
 * Where each field lies in a run of bytes. The table is itself a byte array, so that a copy can share one allocation
 * with the text: a slot for each known name, holding the index of its first line, then four offsets for each line.
 */
abstract sealed class FieldTable permits Fields {
    private static final int SLOTS_SIZE = KnownNames.MAX_COUNT;
    private static final int ENTRY_SHIFT = 4;
    private static final int NAME_START = 0;
    private static final int NAME_END = 4;
    private static final int VALUE_START = 8;
    private static final int VALUE_END = 12;
    private static final int INITIAL_ENTRIES = 4;

    /** A slot with this value says only that the first line is no earlier. */
    static final int SATURATED_SLOT = 0xFF;

    byte[] bytes;

    /** The index in {@link #bytes} that offsets count from, so that the text may move between reads. */
    int base;

    int size;
    long present;
    long repeated;
    boolean folded;

    byte[] table;

    FieldTable() {
        table = new byte[entry(INITIAL_ENTRIES)];
        bytes = table;
    }

    FieldTable(FieldTable original) {
        size = original.size;
        present = original.present;
        repeated = original.repeated;
        folded = original.folded;
        int tableLength = entry(size);
        int textStart = size == 0 ? 0 : original.nameStartAt(0);
        int textLength = size == 0 ? 0 : original.valueEndAt(size - 1) - textStart;
        byte[] packed = new byte[tableLength + textLength];
        System.arraycopy(original.table, 0, packed, 0, tableLength);
        System.arraycopy(original.bytes, textStart, packed, tableLength, textLength);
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
    }

    /** Appends a line, given by indexes into {@link #bytes}. */
    final void add(int id, int nameStart, int nameEnd, int valueStart, int valueEnd) {
        if (size == capacity()) {
            table = Arrays.copyOf(table, entry(size * 2));
        }
        putEntry(table, size, nameStart - base, nameEnd - base, valueStart - base, valueEnd - base);
        if (id != KnownNames.UNKNOWN) {
            present = noteName(table, present, id, Math.min(size, SATURATED_SLOT));
        }
        size++;
    }

    /** How many lines fit before the table must grow. */
    final int capacity() {
        return (table.length - SLOTS_SIZE) >>> ENTRY_SHIFT;
    }

    /** Stores the offsets of a line. */
    static void putEntry(byte[] table, int index, int nameStart, int nameEnd, int valueStart, int valueEnd) {
        int entry = entry(index);
        Words.put(table, entry + NAME_START, (long) nameEnd << Integer.SIZE | nameStart);
        Words.put(table, entry + VALUE_START, (long) valueEnd << Integer.SIZE | valueStart);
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
        Words.putInt(table, entry(index) + VALUE_START, valueStart - base);
        Words.putInt(table, entry(index) + VALUE_END, valueEnd - base);
    }

    /** Drops the lines with this name from {@code fromIndex} on, in one pass. The text is not touched. */
    final void remove(KnownField field, int fromIndex) {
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
        return base + Words.getInt(table, entry(index) + NAME_START);
    }

    final int nameEndAt(int index) {
        return base + Words.getInt(table, entry(index) + NAME_END);
    }

    final int valueStartAt(int index) {
        return base + Words.getInt(table, entry(index) + VALUE_START);
    }

    final int valueEndAt(int index) {
        return base + Words.getInt(table, entry(index) + VALUE_END);
    }

    /** Where a line begins, in bytes from the start of the message: for errors. */
    final int offsetOf(int index) {
        return nameStartAt(index) - base;
    }

    private static int entry(int index) {
        return SLOTS_SIZE + (index << ENTRY_SHIFT);
    }
}
