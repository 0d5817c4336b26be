package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a {@link KnownField} by a perfect hash of its first and last words, then confirms it by comparing words.
 * A name that matches is thereby a valid token, and needs no check byte by byte.
 */
final class KnownNames {
    static final int UNKNOWN = -1;

    /** A set of ids is one {@code long}. */
    static final int MAX_COUNT = Long.SIZE;

    private static final int MAX_LENGTH = 4 * Long.BYTES;
    private static final int HASH_BITS = 10;

    // A pattern is the length, then four pairs of a lower-case word and the case bits of its letters.
    private static final int PATTERN_SIZE = 16;
    private static final int FIRST = 1;
    private static final int LAST = 3;
    private static final int SECOND = 5;
    private static final int THIRD = 7;

    private static final KnownField[] FIELDS = KnownField.values();
    private static final String[] LOWER_CASE = new String[FIELDS.length];
    private static final long[] PATTERNS = new long[MAX_COUNT * PATTERN_SIZE];
    private static final byte[] IDS_BY_HASH = new byte[1 << HASH_BITS];
    private static final long MULTIPLIER;

    static {
        for (KnownField field : FIELDS) {
            LOWER_CASE[field.id()] = field.fieldName().toLowerCase(Locale.ROOT);
            storePattern(field.id() * PATTERN_SIZE, LOWER_CASE[field.id()].getBytes(StandardCharsets.US_ASCII));
        }
        long multiplier = 0x9E3779B97F4A7C15L;
        while (!fillWithoutCollision(multiplier)) {
            multiplier = multiplier * 0x5851F42D4C957F2DL + 2;
        }
        MULTIPLIER = multiplier;
    }

    private KnownNames() {}

    /** The id of the name in any case, or {@link #UNKNOWN}. */
    static int identify(byte[] bytes, int start, int length) {
        if (length <= 0 || length > MAX_LENGTH) {
            return UNKNOWN;
        }
        long first = Words.getFirst(bytes, start, Math.min(length, Long.BYTES));
        long last = length > Long.BYTES ? Words.get(bytes, start + length - Long.BYTES) : first;
        int id = IDS_BY_HASH[hash(first, last, MULTIPLIER)] & (MAX_COUNT - 1);
        int pattern = id * PATTERN_SIZE;
        if (((PATTERNS[pattern] ^ length) | differs(first, pattern + FIRST) | differs(last, pattern + LAST)) != 0) {
            return UNKNOWN;
        }
        return length <= 2 * Long.BYTES || middleMatches(bytes, start, length, pattern) ? id : UNKNOWN;
    }

    static int identify(CharSequence name) {
        int length = name.length();
        if (length == 0 || length > MAX_LENGTH) {
            return UNKNOWN;
        }
        long first = word(name, 0, Math.min(length, Long.BYTES));
        long last = length > Long.BYTES ? word(name, length - Long.BYTES, length) : first;
        int id = IDS_BY_HASH[hash(first, last, MULTIPLIER)] & (MAX_COUNT - 1);
        boolean customary = name instanceof String string && string.equals(FIELDS[id].fieldName());
        return customary || spells(name, LOWER_CASE[id]) ? id : UNKNOWN;
    }

    static @Nullable KnownField field(int id) {
        return id == UNKNOWN ? null : FIELDS[id];
    }

    private static boolean middleMatches(byte[] bytes, int start, int length, int pattern) {
        return differs(Words.get(bytes, start + Long.BYTES), pattern + SECOND) == 0
                && (length <= 3 * Long.BYTES
                        || differs(Words.get(bytes, start + 2 * Long.BYTES), pattern + THIRD) == 0);
    }

    private static long differs(long word, int pair) {
        return (word | PATTERNS[pair + 1]) ^ PATTERNS[pair];
    }

    private static int hash(long first, long last, long multiplier) {
        long mixed = (first | Words.CASE_BITS) + Long.rotateLeft(last | Words.CASE_BITS, 29);
        return (int) ((mixed * multiplier) >>> (Long.SIZE - HASH_BITS));
    }

    private static long word(CharSequence name, int from, int to) {
        long word = 0;
        for (int i = to - 1; i >= from; i--) {
            word = word << Byte.SIZE | (name.charAt(i) & 0xFF);
        }
        return word;
    }

    private static boolean spells(CharSequence name, String lowerCase) {
        int index = 0;
        int length = lowerCase.length();
        while (index < length
                && length == name.length()
                && ByteClass.toLowerCase(name.charAt(index)) == lowerCase.charAt(index)) {
            index++;
        }
        return index == length;
    }

    private static void storePattern(int pattern, byte[] name) {
        byte[] padded = Arrays.copyOf(name, MAX_LENGTH);
        PATTERNS[pattern] = name.length;
        storePair(pattern + FIRST, padded, 0);
        storePair(pattern + LAST, padded, Math.max(0, name.length - Long.BYTES));
        storePair(pattern + SECOND, padded, Long.BYTES);
        storePair(pattern + THIRD, padded, 2 * Long.BYTES);
    }

    private static void storePair(int pair, byte[] name, int offset) {
        PATTERNS[pair] = Words.get(name, offset);
        for (int i = 0; i < Long.BYTES; i++) {
            if (ByteClass.isLetter(name[offset + i])) {
                PATTERNS[pair + 1] |= 0x20L << (i * Byte.SIZE);
            }
        }
    }

    /** Unused hashes lead to id 0, whose pattern then fails to match: that saves a branch. */
    private static boolean fillWithoutCollision(long multiplier) {
        Arrays.fill(IDS_BY_HASH, (byte) 0);
        boolean[] taken = new boolean[IDS_BY_HASH.length];
        for (int id = 0; id < FIELDS.length; id++) {
            int hash = hash(PATTERNS[id * PATTERN_SIZE + FIRST], PATTERNS[id * PATTERN_SIZE + LAST], multiplier);
            if (taken[hash]) {
                return false;
            }
            taken[hash] = true;
            IDS_BY_HASH[hash] = (byte) id;
        }
        return true;
    }
}
