package dev.tautwire.handler.observe;

import dev.tautwire.scan.Words;
import io.netty.util.AsciiString;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A request's text, copied end to end into one array. The log's thread reads it when the request has long left the
 * processor's cache, and would otherwise wait for memory at every String. An instance reads the values back in order.
 *
 * <p>Each value follows a count of its bytes. Text beyond Latin-1, which only a handler can have set, is stored as
 * UTF-16 under a negated count.
 */
final class PackedValues {
    private static final int ABSENT = -1;

    private final byte[] bytes;
    private int position;

    PackedValues(byte[] packed) {
        bytes = packed;
    }

    static byte[] pack(@Nullable CharSequence... values) {
        // A spare word at the end lets the last value be read in whole words.
        int size = Long.BYTES;
        for (CharSequence value : values) {
            size += Integer.BYTES + sizeOf(value);
        }
        byte[] packed = new byte[size];
        int at = 0;
        for (CharSequence value : values) {
            at += Integer.BYTES;
            int count = copy(value, packed, at);
            Words.putInt(packed, at - Integer.BYTES, count);
            at += lengthOf(count);
        }
        return packed;
    }

    private static int sizeOf(@Nullable CharSequence value) {
        if (value instanceof AsciiString ascii) {
            return ascii.length();
        }
        String text = value == null ? "" : value.toString();
        return isLatin1(text) ? text.length() : Character.BYTES * text.length();
    }

    @SuppressWarnings("deprecation") // The high bytes that it drops are checked.
    private static int copy(@Nullable CharSequence value, byte[] packed, int at) {
        if (value == null) {
            return ABSENT;
        }
        if (value instanceof AsciiString ascii) {
            System.arraycopy(ascii.array(), ascii.arrayOffset(), packed, at, ascii.length());
            return ascii.length();
        }
        String text = value.toString();
        if (isLatin1(text)) {
            text.getBytes(0, text.length(), packed, at);
            return text.length();
        }
        ByteBuffer.wrap(packed).position(at).asCharBuffer().put(text);
        return -Character.BYTES * text.length();
    }

    /** The JIT removes this loop for a string that is stored as Latin-1. */
    private static boolean isLatin1(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > 0xFF) {
                return false;
            }
        }
        return true;
    }

    boolean isNextNull() {
        return Words.getInt(bytes, position) == ABSENT;
    }

    void skip() {
        position += Integer.BYTES + lengthOf(Words.getInt(bytes, position));
    }

    private static int lengthOf(int count) {
        return count == ABSENT ? 0 : Math.abs(count);
    }

    /** Appends the next value, which must not be null, with escapes. */
    void appendNextTo(LineBuffer out) {
        int count = Words.getInt(bytes, position);
        int start = position + Integer.BYTES;
        position = start + lengthOf(count);
        if (count >= 0) {
            out.appendEscaped(bytes, start, count);
        } else {
            out.appendEscaped(
                    ByteBuffer.wrap(bytes, start, -count).asCharBuffer().toString());
        }
    }
}
