package dev.tautwire.wire.head;

import dev.tautwire.scan.Words;
import dev.tautwire.wire.internal.SpelledName;
import java.util.Arrays;

/** A growing array of ISO-8859-1 text, with room behind it for the scanners' widest step. */
final class TextBuffer {
    private static final int SLACK = 64;

    byte[] bytes = new byte[512];
    int length;

    void append(char c) {
        reserve(1);
        bytes[length++] = (byte) c;
    }

    void append(char first, char second) {
        reserve(2);
        bytes[length] = (byte) first;
        bytes[length + 1] = (byte) second;
        length += 2;
    }

    void append(byte[] source, int from, int to) {
        reserve(to - from);
        Words.copy(source, from, bytes, length, to - from);
        length += to - from;
    }

    /** Appends the bytes and CRLF. */
    void appendLine(byte[] source, int from, int to) {
        int count = to - from;
        reserve(count + 2);
        System.arraycopy(source, from, bytes, length, count);
        Words.putShort(bytes, length + count, Words.CRLF);
        length += count + 2;
    }

    void appendOpening(SpelledName name) {
        reserve(name.openingLength);
        name.putOpening(bytes, length);
        length += name.openingLength;
    }

    /** Appends a whole line, and returns where its value begins. */
    int appendLine(SpelledName name, CharSequence value) {
        int count = value.length();
        reserve(Math.addExact(name.openingLength + 2, count));
        byte[] target = bytes;
        int start = length + name.openingLength;
        name.putOpening(target, length);
        copy(value, target, start);
        Words.putShort(target, start + count, Words.CRLF);
        length = start + count + 2;
        return start;
    }

    /** Returns what {@link #copy} does. */
    boolean append(CharSequence text) {
        int count = text.length();
        reserve(count);
        boolean isLatin1 = copy(text, bytes, length);
        length += count;
        return isLatin1;
    }

    void appendWord(long word) {
        reserve(Long.BYTES);
        Words.put(bytes, length, word);
        length += Long.BYTES;
    }

    /**
     * Copies text into an array, and returns whether all of it was ISO-8859-1. Any other character becomes {@code ?},
     * since its low byte alone could be CR or LF.
     */
    @SuppressWarnings("deprecation") // For Latin-1 text this getBytes is a plain array copy.
    static boolean copy(CharSequence text, byte[] target, int at) {
        int count = text.length();
        if (text instanceof String string && isLatin1String(string)) {
            string.getBytes(0, count, target, at);
            return true;
        }
        int all = 0;
        for (int i = 0; i < count; i++) {
            char c = text.charAt(i);
            target[at + i] = (byte) (c > 0xFF ? '?' : c);
            all |= c;
        }
        return all <= 0xFF;
    }

    /** The JIT removes this loop for a string that is stored as Latin-1. */
    private static boolean isLatin1String(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > 0xFF) {
                return false;
            }
        }
        return true;
    }

    void appendDecimal(long value) {
        int digits = 1;
        for (long rest = value / 10; rest > 0; rest /= 10) {
            digits++;
        }
        reserve(digits);
        long rest = value;
        for (int i = digits - 1; i >= 0; i--, rest /= 10) {
            bytes[length + i] = (byte) ('0' + rest % 10);
        }
        length += digits;
    }

    void reserve(int count) {
        if (count > bytes.length - SLACK - length) {
            bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(length + SLACK, count), bytes.length * 2));
        }
    }
}
