package dev.tautwire.wire;

import java.nio.ByteBuffer;

/**
 * Reads one type of buffer by index, so that the parsers accept any type without allocating a wrapper.
 *
 * @param <T> the kind of buffer
 */
public interface ByteSource<T> {
    /** Reads arrays. */
    ByteSource<byte[]> ARRAY = new ByteSource<>() {
        @Override
        public byte get(byte[] buffer, int index) {
            return buffer[index];
        }

        @Override
        public void copy(byte[] buffer, int index, byte[] target, int targetIndex, int length) {
            System.arraycopy(buffer, index, target, targetIndex, length);
        }
    };

    /** Reads NIO buffers, leaving their position alone. */
    ByteSource<ByteBuffer> BYTE_BUFFER = new ByteSource<>() {
        @Override
        public byte get(ByteBuffer buffer, int index) {
            return buffer.get(index);
        }

        @Override
        public void copy(ByteBuffer buffer, int index, byte[] target, int targetIndex, int length) {
            buffer.get(index, target, targetIndex, length);
        }
    };

    /** The byte at {@code index}. */
    byte get(T buffer, int index);

    /** Copies {@code length} bytes from {@code index} on. */
    void copy(T buffer, int index, byte[] target, int targetIndex, int length);

    /** The eight bytes at an index, in little-endian order. */
    default long getWord(T buffer, int index) {
        long word = 0;
        for (int i = Long.BYTES - 1; i >= 0; i--) {
            word = word << Byte.SIZE | (get(buffer, index + i) & 0xFF);
        }
        return word;
    }
}
