package dev.tautwire.wire.body;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.Head;

/**
 * Holds an outgoing body to the framing that its head declared, and spells the framing. It never touches the data.
 * Reusable, and not thread-safe.
 *
 * <p>If {@link #isChunked()}, each piece that is not empty goes between {@link #writeSizeLine} and CRLF, and the body
 * ends with the size line for zero and then trailers, or CRLF if there are none.
 */
public final class BodyEncoder {
    /** The longest size line: sixteen digits and CRLF. */
    public static final int MAX_SIZE_LINE_LENGTH = 18;

    private long remaining;

    /** An encoder whose body is empty. */
    public BodyEncoder() {}

    /** Starts a body of this {@link Head#bodyLength()}. */
    public void start(long length) {
        if (length < Head.UNTIL_CLOSE) {
            throw new IllegalArgumentException("not a body length: " + length);
        }
        remaining = length;
    }

    /** Whether pieces need chunk framing. */
    public boolean isChunked() {
        return remaining == Head.CHUNKED;
    }

    /**
     * Accounts for a piece before it is sent.
     *
     * @param last whether the body ends with this piece
     * @throws LocalProtocolException if the body would be longer or shorter than declared
     */
    public void account(long count, boolean last) {
        if (count < 0) {
            throw new IllegalArgumentException("a piece of " + count + " bytes");
        }
        if (remaining < 0) {
            return;
        }
        if (count > remaining) {
            throw new LocalProtocolException(
                    Violation.BODY_LONGER_THAN_DECLARED, (count - remaining) + " bytes too many");
        }
        if (last && count < remaining) {
            throw new LocalProtocolException(
                    Violation.INCOMPLETE_BODY, (remaining - count) + " bytes short of its Content-Length");
        }
        remaining -= count;
    }

    /** Writes the line that begins a chunk of this size, and returns the index after it. */
    public static int writeSizeLine(long size, byte[] target, int from) {
        int index = from;
        for (int shift = (Long.SIZE - 1 - Long.numberOfLeadingZeros(size | 1)) & ~3; shift >= 0; shift -= 4) {
            target[index++] = (byte) Character.forDigit((int) (size >>> shift) & 0xF, 16);
        }
        target[index++] = '\r';
        target[index++] = '\n';
        return index;
    }
}
