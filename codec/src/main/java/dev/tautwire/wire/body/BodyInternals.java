package dev.tautwire.wire.body;

import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.internal.BodyAccess;

/** Opens members of this package to the rest of the library. */
final class BodyInternals extends BodyAccess {
    @Override
    public boolean isInTrailers(BodyDecoder decoder) {
        return decoder.isInTrailers();
    }

    @Override
    public <T> int readChunkLines(BodyDecoder decoder, ByteSource<T> source, T buffer, int from, int to) {
        return decoder.readChunkLines(source, buffer, from, to);
    }

    @Override
    public boolean mirrorIfPlain(BodyDecoder decoder, BodyDecoder other) {
        return decoder.mirrorIfPlain(other);
    }

    @Override
    public boolean isComplete(BodyEncoder encoder) {
        return encoder.isComplete();
    }
}
