package dev.tautwire.wire.internal;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.head.KnownField;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The name of a {@link KnownField} in its customary or its lower case, which is how programs write it.
 * It needs no check, and is held as the words that begin its line: the name, a colon and a space.
 */
@SuppressWarnings("EnumOrdinal") // The id of a known field.
public final class SpelledName {
    /** How many bytes {@link #putOpening} may overwrite past the opening. */
    public static final int OVERRUN = 2 * Long.BYTES;

    private static final int MASK = 1023;

    private static final SpelledName[] LOWER_CASE = new SpelledName[KnownField.values().length];
    private static final @Nullable SpelledName[] BY_HASH = new SpelledName[MASK + 1];
    private static final @Nullable SpelledName[] BY_ENDS = new SpelledName[MASK + 1];

    static {
        for (KnownField field : KnownField.values()) {
            register(field, field.fieldName());
            LOWER_CASE[field.ordinal()] = register(field, field.fieldName().toLowerCase(Locale.ROOT));
        }
    }

    public final int id;
    public final int openingLength;

    private final KnownField field;
    private final String text;

    private final long first;
    private final long second;
    private final long third;
    private final long fourth;

    // The words at either end of the name alone. They overlap in a short one.
    private final long head;
    private final long tail;

    private SpelledName(KnownField field, String text) {
        this.field = field;
        // So that comparing with a caller's literal ends at the identity check.
        this.text = text.intern();
        byte[] bytes = Arrays.copyOf(text.concat(": ").getBytes(StandardCharsets.US_ASCII), 4 * Long.BYTES);
        id = field.ordinal();
        openingLength = text.length() + 2;
        first = Words.get(bytes, 0);
        second = Words.get(bytes, Long.BYTES);
        third = Words.get(bytes, 2 * Long.BYTES);
        fourth = Words.get(bytes, 3 * Long.BYTES);
        head = headOf(bytes, 0, text.length());
        tail = tailOf(bytes, 0, text.length());
    }

    private static SpelledName register(KnownField field, String text) {
        SpelledName name = new SpelledName(field, text);
        insert(BY_HASH, text.hashCode(), name);
        insert(BY_ENDS, hash(name.head, name.tail), name);
        return name;
    }

    private static void insert(@Nullable SpelledName[] table, int hash, SpelledName name) {
        int slot = hash;
        while (table[slot & MASK] != null) {
            slot++;
        }
        table[slot & MASK] = name;
    }

    /** The name with exactly this spelling, or null. A string keeps its hash, so a constant is found in a few loads. */
    public static @Nullable SpelledName of(String text) {
        for (int slot = text.hashCode(); ; slot++) {
            SpelledName name = BY_HASH[slot & MASK];
            if (name == null || name.text.equals(text)) {
                return name;
            }
        }
    }

    /** This field's name in lower case. */
    public static SpelledName lowerCase(KnownField field) {
        return LOWER_CASE[field.ordinal()];
    }

    /** A name, which is not empty, as a string. That is a shared one if the name is one of these. */
    public static String text(byte[] source, int from, int to) {
        long head = headOf(source, from, to);
        long tail = tailOf(source, from, to);
        for (int slot = hash(head, tail); ; slot++) {
            SpelledName name = BY_ENDS[slot & MASK];
            if (name == null) {
                return ByteClass.latin1(source, from, to);
            }
            if (name.head == head && name.tail == tail && name.hasMiddle(source, from, to - from)) {
                return name.text;
            }
        }
    }

    private static long headOf(byte[] source, int from, int to) {
        return Words.getFirst(source, from, Math.min(to - from, Long.BYTES));
    }

    private static long tailOf(byte[] source, int from, int to) {
        return to - from > Long.BYTES ? Words.get(source, to - Long.BYTES) : 0;
    }

    private static int hash(long head, long tail) {
        return (int) (((head + 31 * tail) * 0x9E3779B97F4A7C15L) >>> Long.numberOfLeadingZeros(MASK));
    }

    /** Whether a name with the same ends has the same length too, and the same words between them. */
    private boolean hasMiddle(byte[] source, int from, int length) {
        return length == length()
                && (length <= 2 * Long.BYTES || Words.get(source, from + Long.BYTES) == second)
                && (length <= 3 * Long.BYTES || Words.get(source, from + 2 * Long.BYTES) == third);
    }

    /** The field that has this name. */
    public KnownField field() {
        return field;
    }

    /** The number of characters in the name. */
    public int length() {
        return openingLength - 2;
    }

    /** Writes the name, a colon and a space, by whole words. */
    public void putOpening(byte[] target, int at) {
        Words.put(target, at, first);
        Words.put(target, at + Long.BYTES, second);
        if (openingLength > 2 * Long.BYTES) {
            Words.put(target, at + 2 * Long.BYTES, third);
            Words.put(target, at + 3 * Long.BYTES, fourth);
        }
    }
}
