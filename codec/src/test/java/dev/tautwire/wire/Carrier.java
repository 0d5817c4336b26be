package dev.tautwire.wire;

import dev.tautwire.wire.head.HeadParser;
import java.nio.ByteBuffer;

/** The kinds of input that a parser takes. Each call puts the bytes in a new place, with line ends all around them. */
public enum Carrier {
    ARRAY,
    HEAP,
    DIRECT,
    READ_ONLY;

    private static final ByteBuffer OFF_HEAP = ByteBuffer.allocateDirect(1 << 18);

    /** Offers the first {@code length} bytes of the input. */
    public int offer(HeadParser parser, byte[] input, int length) {
        int from = 1 + length % 7;
        byte[] padded = new byte[from + length + (length % 3) * 20];
        for (int i = 0; i < padded.length; i++) {
            padded[i] = (byte) (i % 2 == 0 ? '\r' : '\n');
        }
        System.arraycopy(input, 0, padded, from, length);
        return switch (this) {
            case ARRAY -> parser.parse(padded, from, from + length);
            case HEAP ->
                parser.parse(ByteBuffer.wrap(padded)
                        .position(1)
                        .slice()
                        .position(from - 1)
                        .limit(from - 1 + length));
            case DIRECT ->
                parser.parse(OFF_HEAP.clear().put(padded).position(from).limit(from + length));
            case READ_ONLY -> parser.parse(ByteBuffer.wrap(padded, from, length).asReadOnlyBuffer());
        };
    }
}
