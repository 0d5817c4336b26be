package dev.tautwire.handler.observe;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.scan.Words;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HexFormat;

/** Collects log lines as bytes of ASCII, in an array that is used again for each batch. For one thread. */
final class LineBuffer {
    private static final HexFormat HEX = HexFormat.of();
    private static final int LONGEST_NUMBER = 19;
    private static final int POINT_000 = (int) Words.of(".000");

    /** Fixed text of up to sixteen characters, which is appended as two words. */
    record Label(long first, long second, int length) {
        static final int MAX_LENGTH = 2 * Long.BYTES;

        static Label of(String ascii) {
            byte[] padded = Arrays.copyOf(ascii.getBytes(US_ASCII), MAX_LENGTH);
            return new Label(Words.get(padded, 0), Words.get(padded, Long.BYTES), ascii.length());
        }
    }

    private final boolean json;
    private byte[] bytes = new byte[1024];
    private int length;

    LineBuffer(boolean json) {
        this.json = json;
    }

    int length() {
        return length;
    }

    /** Empties the buffer, even if the stream fails. */
    void drainTo(OutputStream out) throws IOException {
        int count = length;
        length = 0;
        out.write(bytes, 0, count);
    }

    LineBuffer append(char ascii) {
        reserve(1);
        bytes[length++] = (byte) ascii;
        return this;
    }

    /** Appends text of our own, as it is. */
    @SuppressWarnings("deprecation") // It drops each character's high byte, and ASCII has none.
    LineBuffer append(String ascii) {
        reserve(ascii.length());
        ascii.getBytes(0, ascii.length(), bytes, length);
        length += ascii.length();
        return this;
    }

    LineBuffer append(long number) {
        if (number < 0) {
            return append(Long.toString(number));
        }
        reserve(LONGEST_NUMBER);
        int end = length + 1;
        for (long rest = number; rest >= 10; rest /= 10) {
            end++;
        }
        long rest = number;
        for (int index = end - 1; index >= length; index--, rest /= 10) {
            bytes[index] = (byte) ('0' + rest % 10);
        }
        length = end;
        return this;
    }

    LineBuffer append(Label label) {
        reserve(Label.MAX_LENGTH);
        Words.put(bytes, length, label.first());
        Words.put(bytes, length + Long.BYTES, label.second());
        length += label.length();
        return this;
    }

    /** Appends a point and the last three digits of a count that is not negative. */
    LineBuffer appendThousandths(long count) {
        int fraction = Math.floorMod(count, 1000);
        reserve(Integer.BYTES);
        Words.putInt(
                bytes, length, POINT_000 | (fraction / 100) << 8 | (fraction / 10 % 10) << 16 | (fraction % 10) << 24);
        length += Integer.BYTES;
        return this;
    }

    /** Appends a peer's text, escaping quotes, backslashes and whatever is not printable ASCII. */
    LineBuffer appendEscaped(String text) {
        reserve(text.length());
        byte[] target = bytes;
        int at = length;
        int index = 0;
        for (; index < text.length() && isPlain(text.charAt(index)); index++) {
            target[at + index] = (byte) text.charAt(index);
        }
        length = at + index;
        for (; index < text.length(); index++) {
            appendEscaped(text.charAt(index));
        }
        return this;
    }

    /** The same for Latin-1. It is copied in whole words, so the array must have seven more bytes after it. */
    LineBuffer appendEscaped(byte[] text, int start, int count) {
        reserve(count + Long.BYTES);
        if (copyIfPlain(text, start, count)) {
            length += count;
        } else {
            for (int i = 0; i < count; i++) {
                appendEscaped((char) (text[start + i] & 0xFF));
            }
        }
        return this;
    }

    private boolean copyIfPlain(byte[] text, int start, int count) {
        byte[] target = bytes;
        int at = length;
        for (int index = 0; index < count; ) {
            long word = Words.get(text, start + index);
            Words.put(target, at + index, word);
            long marks = markEscapes(word);
            if (marks != 0) {
                return index + Words.firstMarked(marks) >= count;
            }
            // With a constant stride, the JIT prepares the loop for a long run, which costs more than a value takes.
            index = Math.min(index + Long.BYTES, count);
        }
        return true;
    }

    /** Sets the high bit of the first byte that is not {@linkplain #isPlain plain}. Marks above it may be false. */
    private static long markEscapes(long word) {
        // Flipping this bit swaps the quote with the space, which puts it next to the controls.
        long quoteOrControl = (word ^ ('"' ^ ' ') * Words.ONES) - '!' * Words.ONES;
        long backslash = (word ^ '\\' * Words.ONES) - Words.ONES;
        long aboveTilde = word + Words.ONES;
        return (quoteOrControl | backslash | aboveTilde) & Words.HIGH_BITS;
    }

    private static boolean isPlain(char c) {
        return c >= ' ' && c <= '~' && c != '"' && c != '\\';
    }

    private void appendEscaped(char c) {
        if (isPlain(c)) {
            append(c);
        } else {
            escape(c);
        }
    }

    private void escape(char c) {
        if (json || c > 0xFF) {
            append('\\').append('u').append(HEX.toHexDigits(c));
        } else {
            append("\\x").append(HEX.toHexDigits((byte) c));
        }
    }

    private void reserve(int count) {
        if (count > bytes.length - length) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, length + count));
        }
    }
}
