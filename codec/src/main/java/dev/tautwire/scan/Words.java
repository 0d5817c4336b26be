package dev.tautwire.scan;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Eight bytes as one little-endian {@code long}, so that the first byte is always the lowest. */
public final class Words {
    public static final long ONES = 0x0101010101010101L;
    public static final long HIGH_BITS = 0x8080808080808080L;

    /** As {@link #getShort} reads it. */
    public static final int CRLF = '\r' | '\n' << Byte.SIZE;

    /** The bit that tells an ASCII letter's two cases apart, in every byte. */
    public static final long CASE_BITS = 0x20 * ONES;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    private static final VarHandle CHARS = MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.LITTLE_ENDIAN);

    private Words() {}

    public static long get(byte[] bytes, int index) {
        return (long) LONGS.get(bytes, index);
    }

    public static void put(byte[] bytes, int index, long word) {
        LONGS.set(bytes, index, word);
    }

    /** Two bytes, unsigned. */
    public static int getShort(byte[] bytes, int index) {
        return (char) CHARS.get(bytes, index);
    }

    public static int getInt(byte[] bytes, int index) {
        return (int) INTS.get(bytes, index);
    }

    public static void putInt(byte[] bytes, int index, int value) {
        INTS.set(bytes, index, value);
    }

    public static void putShort(byte[] bytes, int index, int value) {
        CHARS.set(bytes, index, (char) value);
    }

    /** The {@code length} bytes at {@code index}, one to eight of them, with zeros above. */
    public static long getFirst(byte[] bytes, int index, int length) {
        if (index <= bytes.length - Long.BYTES) {
            return get(bytes, index) & (-1L >>> (Long.SIZE - length * Byte.SIZE));
        }
        return getNearEnd(bytes, index, length);
    }

    private static long getNearEnd(byte[] bytes, int index, int length) {
        if (length >= Integer.BYTES) {
            int rest = length - Integer.BYTES;
            return Integer.toUnsignedLong(getInt(bytes, index))
                    | Integer.toUnsignedLong(getInt(bytes, index + rest)) << (rest * Byte.SIZE);
        }
        long word = 0;
        for (int i = length - 1; i >= 0; i--) {
            word = word << Byte.SIZE | (bytes[index + i] & 0xFF);
        }
        return word;
    }

    /** The word that spells one to eight ASCII characters. */
    public static long of(String text) {
        return getFirst(text.getBytes(StandardCharsets.US_ASCII), 0, text.length());
    }

    /** Sets the high bit of the first byte equal to {@code value}. Marks above the first may be false. */
    public static long markEqual(long word, int value) {
        long difference = word ^ (value * ONES);
        return (difference - ONES) & ~difference & HIGH_BITS;
    }

    /** Sets the high bit of each byte in a range of ASCII, up to the first that is not ASCII. Other bits are noise. */
    public static long markBetween(long word, int lowest, int highest) {
        return (word + (0x80 - lowest) * ONES) & ~(word + (0x7F - highest) * ONES);
    }

    /** The index of the first byte in the range that equals {@code value}, which is not zero; or {@code to}. */
    public static int indexOf(byte[] bytes, int from, int to, int value) {
        int index = from;
        int run = Long.BYTES;
        while (run == Long.BYTES && index < to) {
            long word = index <= bytes.length - Long.BYTES ? get(bytes, index) : getNearEnd(bytes, index, to - index);
            run = firstMarked(markEqual(word, value));
            index += run;
        }
        return Math.min(index, to);
    }

    /** Sets the high bit of the first byte that is under the floor or above {@code ~}. Later bits are noise. */
    static long markUnprintable(long word, long negatedFloor, long ones) {
        return (word + negatedFloor) | (word + ones);
    }

    /**
     * The index of the first byte below {@code lowest} or above {@code ~}. The caller has put one ahead, with a word of
     * room behind it, so that the search needs no end.
     */
    public static int nextUnprintable(int lowest, byte[] bytes, int from) {
        for (int index = from; ; index += Long.BYTES) {
            long marks = markUnprintable(get(bytes, index), ONES * -lowest, ONES) & HIGH_BITS;
            if (marks != 0) {
                return index + firstMarked(marks);
            }
        }
    }

    /** Copies like {@link System#arraycopy}, without the cost of its call for 16 bytes or fewer. */
    public static void copy(byte[] source, int from, byte[] target, int at, int length) {
        if (length > 2 * Long.BYTES || length < Integer.BYTES) {
            System.arraycopy(source, from, target, at, length);
        } else if (length >= Long.BYTES) {
            long last = get(source, from + length - Long.BYTES);
            put(target, at, get(source, from));
            put(target, at + length - Long.BYTES, last);
        } else {
            int last = getInt(source, from + length - Integer.BYTES);
            putInt(target, at, getInt(source, from));
            putInt(target, at + length - Integer.BYTES, last);
        }
    }

    /** The position, 0 to 7, of the first marked byte; 8 if there is none. */
    public static int firstMarked(long marks) {
        return Long.numberOfTrailingZeros(marks) >>> 3;
    }
}
