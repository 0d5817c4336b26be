package dev.tautwire.netty.internal.decode;

import dev.tautwire.wire.ByteSource;
import io.netty.buffer.ByteBuf;

/** Lets the core parsers read a {@link ByteBuf} of any kind. */
public final class ByteBufSource implements ByteSource<ByteBuf> {
    public static final ByteBufSource INSTANCE = new ByteBufSource();

    private ByteBufSource() {}

    @Override
    public byte get(ByteBuf buffer, int index) {
        return buffer.getByte(index);
    }

    @Override
    public void copy(ByteBuf buffer, int index, byte[] target, int targetIndex, int length) {
        buffer.getBytes(index, target, targetIndex, length);
    }

    @Override
    public long getWord(ByteBuf buffer, int index) {
        return buffer.getLongLE(index);
    }
}
