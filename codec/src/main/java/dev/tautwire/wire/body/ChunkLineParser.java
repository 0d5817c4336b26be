package dev.tautwire.wire.body;

import dev.tautwire.scan.ByteClass;
import dev.tautwire.scan.Words;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.internal.Tolerance;

/**
 * Parses a chunk's size line a byte at a time, by its whole grammar (RFC 9112 section 7.1):
 *
 * <pre>1*HEXDIG *( BWS ";" BWS token [ BWS "=" BWS ( token / quoted-string ) ] ) CRLF</pre>
 */
final class ChunkLineParser {
    // Ints, since storing an enum constant in a long-lived object costs a collector barrier.
    private static final int SIZE = 0;
    private static final int AFTER_SIZE = 1;
    private static final int BEFORE_NAME = 2;
    private static final int NAME = 3;
    private static final int AFTER_NAME = 4;
    private static final int BEFORE_VALUE = 5;
    private static final int TOKEN_VALUE = 6;
    private static final int QUOTED_VALUE = 7;
    private static final int ESCAPED = 8;
    private static final int VALUE_END = 9;
    private static final int AFTER_VALUE = 10;
    private static final int LINE_FEED = 11;
    private static final int INVALID = -1;

    /** A 63-bit size needs no more; further digits are padding, and count as extension bytes. */
    private static final int MAX_SIGNIFICANT_DIGITS = 16;

    private final Tolerance tolerance;
    private final int maxLength;

    private int state;
    private int length;
    private int digits;
    private long size;

    ChunkLineParser(Tolerance tolerance, int maxLength) {
        this.tolerance = tolerance;
        this.maxLength = maxLength;
    }

    void reset() {
        state = SIZE;
        length = 0;
        digits = 0;
        size = 0;
    }

    /** Takes the byte at this offset of the message, and returns whether it ends the line. */
    boolean accept(byte b, long offset) {
        if (state == LINE_FEED) {
            if (b != '\n') {
                throw tolerance.fault(Violation.INVALID_LINE_ENDING, offset);
            }
            return true;
        }
        if (b != '\r' && length++ == maxLength) {
            throw tolerance.fault(Violation.CHUNK_LINE_TOO_LONG, offset);
        }
        int next = state <= AFTER_SIZE ? nextInSize(b, offset) : nextInExtension(b);
        state = next == INVALID ? afterInvalid(b, offset) : next;
        return false;
    }

    private int afterInvalid(byte b, long offset) {
        if (b == '\r' && (state == BEFORE_NAME || state == AFTER_NAME || state == AFTER_VALUE)) {
            tolerance.require(Leniency.LOOSE_END_OF_CHUNK_EXTENSIONS, Violation.INVALID_CHUNK_EXTENSION, offset);
            return LINE_FEED;
        }
        throw tolerance.fault(b == '\n' ? Violation.INVALID_LINE_ENDING : Violation.INVALID_CHUNK_EXTENSION, offset);
    }

    /**
     * The short cut for a whole line of digits and CRLF, at the start of a word. Returns its length, or 0 for any
     * other line and for one that has begun, which are left to {@link #accept}.
     */
    int acceptBareSize(long word) {
        long rest = word;
        int count = 0;
        int value = 0;
        for (int digit; (digit = ByteClass.hexValue((byte) rest)) >= 0; rest >>>= Byte.SIZE) {
            value = value << 4 | digit;
            count++;
        }
        if (length > 0 || count == 0 || count > maxLength || (char) rest != Words.CRLF) {
            return 0;
        }
        size = value;
        return count + 2;
    }

    boolean hasBegun() {
        return length > 0;
    }

    long size() {
        return size;
    }

    /** How much of the line says nothing about the size. */
    int extensionLength() {
        return length - Math.min(digits, MAX_SIGNIFICANT_DIGITS);
    }

    private int nextInSize(byte b, long offset) {
        int digit = ByteClass.hexValue(b);
        if (digit >= 0 && state == SIZE && size <= Long.MAX_VALUE >> 4) {
            size = size << 4 | digit;
            digits++;
            return SIZE;
        }
        if (b == '\r' && state == AFTER_SIZE) {
            tolerance.require(Leniency.BLANKS_AFTER_CHUNK_SIZE, Violation.INVALID_CHUNK_SIZE, offset);
        }
        int next = digits == 0 ? INVALID : afterElement(b, AFTER_SIZE, true);
        if (next == INVALID && b != '\n') {
            throw tolerance.fault(Violation.INVALID_CHUNK_SIZE, offset);
        }
        return next;
    }

    private int nextInExtension(byte b) {
        return switch (state) {
            case BEFORE_NAME -> ByteClass.isBlank(b) ? BEFORE_NAME : ByteClass.isToken(b) ? NAME : INVALID;
            case NAME -> ByteClass.isToken(b) ? NAME : b == '=' ? BEFORE_VALUE : afterElement(b, AFTER_NAME, true);
            case AFTER_NAME -> b == '=' ? BEFORE_VALUE : afterElement(b, AFTER_NAME, false);
            case BEFORE_VALUE -> ByteClass.isBlank(b) ? BEFORE_VALUE : valueStart(b);
            case TOKEN_VALUE -> ByteClass.isToken(b) ? TOKEN_VALUE : afterElement(b, AFTER_VALUE, true);
            case QUOTED_VALUE -> b == '"' ? VALUE_END : b == '\\' ? ESCAPED : inQuotes(b);
            case ESCAPED -> inQuotes(b);
            default -> afterElement(b, AFTER_VALUE, state == VALUE_END);
        };
    }

    private static int valueStart(byte b) {
        return b == '"' ? QUOTED_VALUE : ByteClass.isToken(b) ? TOKEN_VALUE : INVALID;
    }

    private static int inQuotes(byte b) {
        return ByteClass.isFieldContent(b) ? QUOTED_VALUE : INVALID;
    }

    private static int afterElement(byte b, int onBlank, boolean lineMayEnd) {
        if (b == '\r') {
            return lineMayEnd ? LINE_FEED : INVALID;
        }
        return b == ';' ? BEFORE_NAME : ByteClass.isBlank(b) ? onBlank : INVALID;
    }
}
