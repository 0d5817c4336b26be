package dev.tautwire.wire.body;

import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.BodyAccess;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Checks an outgoing body against its Content-Length, or adds chunk framing to it. It never reads or copies the data.
 * It is reusable, and not thread-safe.
 *
 * <p>With {@code ByteBuffer}s, use {@link #encode} and {@link #encodeEnd}. With other buffers, call {@link #account}
 * for each piece, and write the framing yourself if {@link #isChunked()}. Put each non-empty piece between
 * {@link #writeSizeLine} and CRLF. End the body with the size line for zero, followed by the trailers, or by CRLF if
 * there are none.
 */
public final class BodyEncoder {
    /** The longest size line: sixteen digits and CRLF. */
    public static final int MAX_SIZE_LINE_LENGTH = 18;

    static {
        BodyAccess.register(new BodyInternals());
    }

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

    boolean isComplete() {
        return remaining == 0;
    }

    /** Whether pieces need chunk framing. */
    public boolean isChunked() {
        return remaining == Head.CHUNKED;
    }

    /**
     * Counts a piece against the declared length, before it is sent.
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
     * Counts a piece against the declared length, and returns it with any chunk framing around it.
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
     * Ends the body with the trailers that were started in the writer. If the body is ended by closing the connection,
     * the trailers are dropped without an error (RFC 9110 section 6.5.1), because the sender did not choose that
     * framing.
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
