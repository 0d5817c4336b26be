package dev.tautwire.scan;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** Bytes that have been received and not yet consumed, contiguous in one array. */
public final class ByteQueue {
    private static final byte[] EMPTY = {};
    private static final int READ_SIZE = 8 * 1024;

    /** A larger array is let go once it is empty, so that one big input is not paid for ever after. */
    private static final int MAX_KEPT = 64 * 1024;

    private byte[] bytes = EMPTY;
    private int start;
    private int end;

    /** What remains of these buffers, in one array. */
    public static byte[] join(List<ByteBuffer> parts) {
        ByteBuffer joined = ByteBuffer.allocate(
                Math.toIntExact(parts.stream().mapToLong(ByteBuffer::remaining).sum()));
        parts.forEach(joined::put);
        return joined.array();
    }

    public byte[] array() {
        return bytes;
    }

    public int start() {
        return start;
    }

    public int end() {
        return end;
    }

    public int size() {
        return end - start;
    }

    public boolean isEmpty() {
        return start == end;
    }

    /** Takes what remains of the buffer. */
    public void append(ByteBuffer source) {
        int count = source.remaining();
        makeRoom(count);
        source.get(bytes, end, count);
        end += count;
    }

    /** Reads once, and returns false at the end of the stream. */
    public boolean fill(InputStream in) throws IOException {
        makeRoom(READ_SIZE);
        int count = in.read(bytes, end, READ_SIZE);
        end += Math.max(count, 0);
        return count >= 0;
    }

    public void consume(int count) {
        start += count;
        if (start == end) {
            start = 0;
            end = 0;
            if (bytes.length > MAX_KEPT) {
                bytes = EMPTY;
            }
        }
    }

    /** A copy of the first bytes. */
    public byte[] peek(int count) {
        return Arrays.copyOfRange(bytes, start, start + count);
    }

    /** Moves or grows only when that frees as much as it copies, which keeps the total work linear. */
    private void makeRoom(int count) {
        if (count <= bytes.length - end) {
            return;
        }
        int size = size();
        int needed = Math.addExact(size, count);
        long roomy = (long) needed + size;
        byte[] target = roomy <= bytes.length
                ? bytes
                : new byte[(int) Math.max(needed, Math.min(roomy, Integer.MAX_VALUE - 8))];
        System.arraycopy(bytes, start, target, 0, size);
        bytes = target;
        start = 0;
        end = size;
    }
}
