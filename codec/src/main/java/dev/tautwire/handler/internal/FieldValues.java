package dev.tautwire.handler.internal;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.internal.headers.HeadersAccess;
import io.netty.handler.codec.http.HttpHeaders;
import org.jspecify.annotations.Nullable;

/**
 * Keeps values of a request that may be wanted later, if possible without copying them. A result may share the head's
 * bytes, so users get only its {@code toString()}.
 */
public final class FieldValues {
    private FieldValues() {}

    /** The first value with this name, or null. */
    public static @Nullable CharSequence first(HttpHeaders fields, CharSequence name) {
        return fields instanceof Http1Headers own ? HeadersAccess.get().view(own, name) : fields.get(name);
    }

    /** The values with this name as one list, which is empty if there are none. RFC 9110 section 5.3. */
    public static CharSequence joined(HttpHeaders fields, CharSequence name) {
        CharSequence first = first(fields, name);
        if (first == null) {
            return "";
        }
        return fields instanceof Http1Headers own && !HeadersAccess.get().isRepeated(own, name)
                ? first
                : String.join(",", fields.getAll(name));
    }
}
