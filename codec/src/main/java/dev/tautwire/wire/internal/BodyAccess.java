package dev.tautwire.wire.internal;

import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.body.BodyDecoder;
import dev.tautwire.wire.body.BodyEncoder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the library needs of a body's decoder and encoder, and users do not. */
public abstract class BodyAccess {
    private static @Nullable BodyAccess registered;

    public static BodyAccess get() {
        return Holder.INSTANCE;
    }

    /** Called by {@link BodyEncoder} as that class is initialized. */
    public static void register(BodyAccess access) {
        registered = access;
    }

    /** Whether the last chunk has been read, and the trailers have not. */
    public abstract boolean isInTrailers(BodyDecoder decoder);

    /** As {@link BodyDecoder#readFraming}, but stops before the trailers, and so never ends the body. */
    public abstract <T> int readChunkLines(BodyDecoder decoder, ByteSource<T> source, T buffer, int from, int to);

    /** If a chunked body has had nothing but sizes so far, puts the other decoder at the same place, and returns true. */
    public abstract boolean mirrorIfPlain(BodyDecoder decoder, BodyDecoder other);

    /** Whether the body has a declared length, and all of it has been accounted for. */
    public abstract boolean isComplete(BodyEncoder encoder);

    /** A class of its own, so that the two initializers never wait for each other. */
    private static final class Holder {
        static final BodyAccess INSTANCE;

        static {
            // Only to initialize its class.
            new BodyEncoder().start(0);
            INSTANCE = Objects.requireNonNull(registered);
        }
    }
}
