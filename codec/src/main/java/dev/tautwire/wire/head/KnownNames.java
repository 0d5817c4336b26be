package dev.tautwire.wire.head;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a {@link KnownField} by a perfect hash of its first two words, then confirms it by comparing words. A
 * name that matches is thereby a valid token, and needs no check byte by byte.
 */
final class KnownNames {
    static final int UNKNOWN = -1;

    /** A set of ids is one {@code long}. */
    static final int MAX_COUNT = Long.SIZE;

    /** How much of a name is hashed. */
    static final int PREFIX_LENGTH = 2 * Long.BYTES;

    private static final int MAX_LENGTH = 4 * Long.BYTES;
    private static final int HASH_BITS = 10;

    // A pattern is four pairs: a word of the name, and the bits of it that count, which leave out the case of letters.
    private static final int PATTERN_SIZE = 8;
    private static final int SECOND = 2;
    private static final int THIRD = 4;
    private static final int LAST = 6;

    private static final KnownField[] FIELDS = KnownField.values();
    private static final byte[] LENGTHS = new byte[MAX_COUNT];
    private static final long[] PATTERNS = new long[MAX_COUNT * PATTERN_SIZE];
    private static final byte[] IDS_BY_HASH = new byte[1 << HASH_BITS];
    private static final long MULTIPLIER;

    static {
        for (KnownField field : FIELDS) {
            storePattern(field.id(), field.fieldName().getBytes(StandardCharsets.US_ASCII));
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
        long first = length < Long.BYTES ? Words.getFirst(bytes, start, length) : Words.get(bytes, start);
        int hashed = Math.min(length, PREFIX_LENGTH);
        // The second word is loaded so that it ends with the name, which may end with the array.
        long second = length > Long.BYTES
                ? Words.get(bytes, start + hashed - Long.BYTES) >>> ((PREFIX_LENGTH - hashed) * Byte.SIZE)
                : 0;
        int id = candidate(first, second);
        return LENGTHS[id] == length && matches(id, first, second, bytes, start) ? id : UNKNOWN;
    }

    /**
     * The id of the name before the colon on a line, with {@link #PREFIX_LENGTH} bytes in the array. The caller must
     * see that the colon is at the {@link #length} of that name: otherwise the line only begins like it.
     */
    static int identifyAtStartOf(byte[] bytes, int line) {
        long first = Words.get(bytes, line);
        long second = Words.get(bytes, line + Long.BYTES);
        // Masks instead of a search, since the lengths of names cannot be predicted.
        long inFirst = beforeColon(first);
        long inSecond = beforeColon(second) & (inFirst >> (Long.SIZE - 1));
        int id = candidate(first & inFirst, second & inSecond);
        return matches(id, first, second, bytes, line) ? id : UNKNOWN;
    }

    static int identify(CharSequence name) {
        int length = name.length();
        if (length == 0 || length > MAX_LENGTH) {
            return UNKNOWN;
        }
        int id = candidate(word(name, 0), word(name, Long.BYTES));
        return spells(name, FIELDS[id].fieldName()) ? id : UNKNOWN;
    }

    static int length(int id) {
        return LENGTHS[id & (MAX_COUNT - 1)];
    }

    static KnownField knownField(int id) {
        return FIELDS[id];
    }

    static @Nullable KnownField field(int id) {
        return id == UNKNOWN ? null : FIELDS[id];
    }

    /**
     * All bits of the bytes before the first colon; the sign bit is set only if there is none. Two bits tell a colon
     * from a letter or hyphen, and no known name has anything else.
     */
    private static long beforeColon(long word) {
        long marks = word & ~(word >>> 2) & (Words.ONES << 4);
        return (marks ^ (marks - 1)) >> 5;
    }

    /** The mask lets the JIT drop the bounds checks of every table that the id leads to. */
    private static int candidate(long first, long second) {
        return IDS_BY_HASH[hash(first, second, MULTIPLIER)] & (MAX_COUNT - 1);
    }

    private static boolean matches(int id, long first, long second, byte[] bytes, int start) {
        int pattern = id * PATTERN_SIZE;
        if ((differs(first, pattern) | differs(second, pattern + SECOND)) != 0) {
            return false;
        }
        int length = LENGTHS[id];
        return length <= PREFIX_LENGTH
                || (length <= bytes.length - start && restMatches(pattern, bytes, start, length));
    }

    private static boolean restMatches(int pattern, byte[] bytes, int start, int length) {
        long third = Words.get(bytes, start + thirdOffset(length));
        long last = Words.get(bytes, start + length - Long.BYTES);
        return (differs(third, pattern + THIRD) | differs(last, pattern + LAST)) == 0;
    }

    private static int thirdOffset(int length) {
        return Math.min(PREFIX_LENGTH, length - Long.BYTES);
    }

    private static long differs(long word, int pair) {
        return (word ^ PATTERNS[pair]) & PATTERNS[pair + 1];
    }

    private static int hash(long first, long second, long multiplier) {
        // Turned by whole bytes, so that one mask drops the case bits of both.
        long mixed = (first ^ Long.rotateLeft(second, Byte.SIZE)) & ~Words.CASE_BITS;
        return (int) ((mixed * multiplier) >>> (Long.SIZE - HASH_BITS));
    }

    private static long word(CharSequence name, int from) {
        long word = 0;
        for (int i = Math.min(name.length(), from + Long.BYTES) - 1; i >= from; i--) {
            word = word << Byte.SIZE | (name.charAt(i) & 0xFF);
        }
        return word;
    }

    private static boolean spells(CharSequence name, String known) {
        int index = 0;
        int length = known.length();
        while (index < length
                && length == name.length()
                && ByteClass.toLowerCase(name.charAt(index)) == ByteClass.toLowerCase(known.charAt(index))) {
            index++;
        }
        return index == length;
    }

    private static void storePattern(int id, byte[] name) {
        byte[] padded = Arrays.copyOf(name, MAX_LENGTH);
        int pattern = id * PATTERN_SIZE;
        LENGTHS[id] = (byte) name.length;
        storePair(pattern, padded, 0);
        storePair(pattern + SECOND, padded, Long.BYTES);
        if (name.length > PREFIX_LENGTH) {
            storePair(pattern + THIRD, padded, thirdOffset(name.length));
            storePair(pattern + LAST, padded, name.length - Long.BYTES);
        }
    }

    private static void storePair(int pair, byte[] padded, int offset) {
        PATTERNS[pair] = Words.get(padded, offset);
        for (int i = 0; i < Long.BYTES && padded[offset + i] != 0; i++) {
            PATTERNS[pair + 1] |= (ByteClass.isLetter(padded[offset + i]) ? 0xDFL : 0xFFL) << (i * Byte.SIZE);
        }
    }

    /** Unused hashes lead to id 0, whose pattern then fails to match: that saves a branch. */
    private static boolean fillWithoutCollision(long multiplier) {
        Arrays.fill(IDS_BY_HASH, (byte) 0);
        boolean[] taken = new boolean[IDS_BY_HASH.length];
        for (int id = 0; id < FIELDS.length; id++) {
            int hash = hash(PATTERNS[id * PATTERN_SIZE], PATTERNS[id * PATTERN_SIZE + SECOND], multiplier);
            if (taken[hash]) {
                return false;
            }
            taken[hash] = true;
            IDS_BY_HASH[hash] = (byte) id;
        }
        return true;
    }
}
