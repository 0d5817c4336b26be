package dev.tautwire.handler.observe;

import dev.tautwire.scan.Words;
import io.netty.util.AsciiString;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HexFormat;

/** Collects log lines as bytes of ASCII, in an array that is used again for each batch. For one thread. */
final class LineBuffer {
    private static final HexFormat HEX = HexFormat.of();
    private static final int LONGEST_NUMBER = 19;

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

    /** Appends a peer's text, escaping quotes, backslashes and whatever is not printable ASCII. */
    LineBuffer appendEscaped(CharSequence text) {
        int count = text.length();
        reserve(count + Long.BYTES);
        if (copyAsLatin1(text) && isPlain(length, length + count)) {
            length += count;
            return this;
        }
        for (int i = 0; i < count; i++) {
            char c = text.charAt(i);
            if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                escape(c);
            } else {
                append(c);
            }
        }
        return this;
    }

    /** Puts the text after what has been appended. Returns false if a character does not fit in a byte. */
    @SuppressWarnings("deprecation") // The high bytes that it drops are checked.
    private boolean copyAsLatin1(CharSequence text) {
        if (text instanceof AsciiString ascii) {
            System.arraycopy(ascii.array(), ascii.arrayOffset(), bytes, length, ascii.length());
            return true;
        }
        String chars = text.toString();
        for (int i = 0; i < chars.length(); i++) {
            if (chars.charAt(i) > 0xFF) {
                return false;
            }
        }
        chars.getBytes(0, chars.length(), bytes, length);
        return true;
    }

    /** Whether nothing in this range needs an escape. Spaces are put after it, so that whole words can be tested. */
    private boolean isPlain(int from, int to) {
        Words.put(bytes, to, ' ' * Words.ONES);
        long marks = 0;
        for (int index = from; index < to; index += Long.BYTES) {
            long word = Words.get(bytes, index);
            marks |= word
                    | ~Words.markBetween(word, ' ', '~')
                    | Words.markEqual(word, '"')
                    | Words.markEqual(word, '\\');
        }
        return (marks & Words.HIGH_BITS) == 0;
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
