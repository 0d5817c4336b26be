package dev.tautwire.wire.message;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Bytes of a body, or of a piece of one, that cannot be changed through this object. */
public final class Body {
    /** No bytes. */
    public static final Body EMPTY = copyOf(new byte[0]);

    private final ByteBuffer bytes;

    private Body(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    /** A copy of these bytes. */
    public static Body copyOf(byte[] bytes) {
        return wrap(ByteBuffer.wrap(bytes.clone()));
    }

    /** This text in UTF-8. */
    public static Body of(String text) {
        return wrap(ByteBuffer.wrap(text.getBytes(StandardCharsets.UTF_8)));
    }

    /** Wraps the remaining bytes of a buffer without copying them. The caller must not change them afterwards. */
    public static Body wrap(ByteBuffer buffer) {
        return new Body(buffer.slice().asReadOnlyBuffer());
    }

    /** The number of bytes. */
    public int length() {
        return bytes.remaining();
    }

    /** A read-only view, with a position of its own. */
    public ByteBuffer buffer() {
        return bytes.duplicate();
    }

    /** A copy of the bytes. */
    public byte[] toByteArray() {
        byte[] copy = new byte[length()];
        bytes.get(0, copy);
        return copy;
    }

    /** The bytes read as UTF-8. */
    public String text() {
        return new String(toByteArray(), StandardCharsets.UTF_8);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Body body && bytes.equals(body.bytes);
    }

    @Override
    public int hashCode() {
        return bytes.hashCode();
    }

    @Override
    public String toString() {
        return length() + " bytes";
    }
}
