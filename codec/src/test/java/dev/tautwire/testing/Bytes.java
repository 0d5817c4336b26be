package dev.tautwire.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;

/** Wire bytes written as text, one character a byte. */
public final class Bytes {
    private Bytes() {}

    public static byte[] of(String text) {
        return text.getBytes(ISO_8859_1);
    }

    public static String text(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }

    /** A buffer that {@link LeakCheck} watches. */
    public static ByteBuf buffer(String text) {
        return buffer(of(text));
    }

    /** A buffer that {@link LeakCheck} watches. */
    public static ByteBuf buffer(byte[] bytes) {
        return ByteBufAllocator.DEFAULT.directBuffer(bytes.length).writeBytes(bytes);
    }

    /**
     * A watched buffer for a test that touches it after its release. A pool would hand the same object to the next
     * caller, such as the codec, and the test would then read or free that caller's buffer.
     */
    public static ByteBuf unpooled(String text) {
        return UnpooledByteBufAllocator.DEFAULT.directBuffer(text.length()).writeBytes(of(text));
    }

    /** Reads the buffer and releases it. */
    public static String consume(ByteBuf buffer) {
        try {
            return buffer.toString(ISO_8859_1);
        } finally {
            buffer.release();
        }
    }
}
