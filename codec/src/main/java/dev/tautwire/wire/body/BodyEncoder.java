package dev.tautwire.wire.body;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Holds an outgoing body to the framing that its head declared, and spells the framing. It never touches the data.
 * Reusable, and not thread-safe.
 *
 * <p>Use {@link #encode} and {@link #encodeEnd}, or, with buffers of another kind, {@link #account} for each piece: if
 * {@link #isChunked()}, each piece that is not empty goes between {@link #writeSizeLine} and CRLF, and the body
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

    /** <b>Not API.</b> Whether the body has a declared length, and all of it has been accounted for. */
    public boolean isComplete() {
        return remaining == 0;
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

    /**
     * Accounts for a piece, and returns it between its framing.
     *
     * @throws LocalProtocolException if the body would be longer than declared
     */
    public List<ByteBuffer> encode(ByteBuffer data) {
        account(data.remaining(), false);
        if (!data.hasRemaining()) {
            return List.of();
        }
        return isChunked()
                ? List.of(sizeLine(data.remaining()), data, ByteBuffer.wrap(new byte[] {'\r', '\n'}))
                : List.of(data);
    }

    /**
     * Ends the body with the trailers that are started in the writer. They are dropped if the body ends with the
     * connection, as RFC 9110 section 6.5.1 allows, since the sender did not choose that.
     *
     * @throws LocalProtocolException if the body is shorter than declared, or has both a length and trailers
     */
    public List<ByteBuffer> encodeEnd(HeadWriter trailers) {
        account(0, true);
        boolean hasTrailers = trailers.finish() > "\r\n".length();
        if (hasTrailers && remaining == 0) {
            throw new LocalProtocolException(Violation.INVALID_TRANSFER_ENCODING, "trailers need a chunked body");
        }
        return isChunked() ? List.of(sizeLine(0), ByteBuffer.wrap(trailers.toByteArray())) : List.of();
    }

    private static ByteBuffer sizeLine(long size) {
        byte[] line = new byte[MAX_SIZE_LINE_LENGTH];
        return ByteBuffer.wrap(line, 0, writeSizeLine(size, line, 0));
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
