package dev.tautwire.netty.internal.headers;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.HeadWriter;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the library needs of {@link Http1Headers} and users do not. The one instance is a constant, so calls inline. */
public abstract class HeadersAccess {
    private static @Nullable HeadersAccess registered;

    public static HeadersAccess get() {
        return Holder.INSTANCE;
    }

    /** Called by {@link Http1Headers} as that class is initialized. */
    public static void register(HeadersAccess access) {
        registered = access;
    }

    /** Headers over decoded fields, which must be immutable. */
    public abstract HttpHeaders received(Fields fields, boolean trailers);

    /** Whether the headers were decoded, and had no framing fields then, and have none now. */
    public abstract boolean arrivedAndRemainsUnframed(Http1Headers headers);

    /** Adds the fields to a head that is being written. */
    public abstract void writeTo(Http1Headers headers, HeadWriter writer);

    /** The first value with this name, or null. It may share the headers' bytes, which must not be changed. */
    public abstract @Nullable CharSequence view(Http1Headers headers, CharSequence name);

    /** Whether more than one line has this name. */
    public abstract boolean isRepeated(Http1Headers headers, CharSequence name);

    /** A class of its own, so that the two initializers never wait for each other. */
    private static final class Holder {
        static final HeadersAccess INSTANCE;

        static {
            Objects.requireNonNull(Http1Headers.factory());
            INSTANCE = Objects.requireNonNull(registered);
        }
    }
}
