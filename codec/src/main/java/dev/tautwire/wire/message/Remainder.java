package dev.tautwire.wire.message;

import dev.tautwire.scan.ByteQueue;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;

/**
 * Bytes that were read ahead, then the rest of their stream. The JDK's streams do not serve: {@code
 * SequenceInputStream} closes a socket when its input ends, and {@code PushbackInputStream} blocks with bytes in hand.
 */
final class Remainder extends InputStream {
    private final ByteQueue ahead;
    private final InputStream rest;

    Remainder(ByteQueue ahead, InputStream rest) {
        this.ahead = ahead;
        this.rest = rest;
    }

    @Override
    public int read() throws IOException {
        if (ahead.isEmpty()) {
            return rest.read();
        }
        int next = Byte.toUnsignedInt(ahead.array()[ahead.start()]);
        ahead.consume(1);
        return next;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (ahead.isEmpty()) {
            return rest.read(target, offset, length);
        }
        Objects.checkFromIndexSize(offset, length, target.length);
        int count = Math.min(length, ahead.size());
        System.arraycopy(ahead.array(), ahead.start(), target, offset, count);
        ahead.consume(count);
        return count;
    }

    @Override
    public int available() throws IOException {
        return ahead.isEmpty() ? rest.available() : ahead.size();
    }

    @Override
    public void close() throws IOException {
        rest.close();
    }
}
