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

    private static final SpelledName[] CUSTOMARY = new SpelledName[KnownField.values().length];
    private static final SpelledName[] LOWER_CASE = new SpelledName[CUSTOMARY.length];
    private static final @Nullable SpelledName[] BY_HASH = new SpelledName[MASK + 1];

    static {
        for (KnownField field : KnownField.values()) {
            CUSTOMARY[field.ordinal()] = register(field, field.fieldName());
            LOWER_CASE[field.ordinal()] = register(field, field.fieldName().toLowerCase(Locale.ROOT));
        }
    }

    public final int id;
    public final int openingLength;

    private final KnownField field;
    private final String text;
    private final byte[] bytes;
    private final long first;
    private final long second;
    private final long third;
    private final long fourth;

    private SpelledName(KnownField field, String text) {
        this.field = field;
        // So that comparing with a caller's literal ends at the identity check.
        this.text = text.intern();
        bytes = Arrays.copyOf(text.concat(": ").getBytes(StandardCharsets.US_ASCII), 4 * Long.BYTES);
        id = field.ordinal();
        openingLength = text.length() + 2;
        first = Words.get(bytes, 0);
        second = Words.get(bytes, Long.BYTES);
        third = Words.get(bytes, 2 * Long.BYTES);
        fourth = Words.get(bytes, 3 * Long.BYTES);
    }

    private static SpelledName register(KnownField field, String text) {
        int slot = text.hashCode() & MASK;
        while (BY_HASH[slot] != null) {
            slot = (slot + 1) & MASK;
        }
        SpelledName name = new SpelledName(field, text);
        BY_HASH[slot] = name;
        return name;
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

    /** The name of a known field or another as a string, which is a shared one if it is one of these. */
    public static String text(@Nullable KnownField field, byte[] source, int from, int to) {
        if (field != null) {
            int id = field.ordinal();
            SpelledName name = source[from] >= 'a' ? LOWER_CASE[id] : CUSTOMARY[id];
            if (Arrays.equals(source, from, to, name.bytes, 0, to - from)) {
                return name.text;
            }
        }
        return ByteClass.latin1(source, from, to);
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
