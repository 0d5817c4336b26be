package dev.tautwire.example.client;

import io.netty.handler.codec.http.HttpRequest;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** What to send, and where. */
record Request(Origin origin, HttpRequest head, @Nullable Body body) {
    /** Content of {@code length} bytes, or -1 if that is unknown; then it can be read only once. */
    record Body(long length, Source source) {}

    interface Source {
        InputStream open() throws IOException;
    }

    /** Whether sending it twice does no harm. RFC 9110 section 9.2.2. */
    boolean isRepeatable() {
        return head.method().name().matches("GET|HEAD|OPTIONS|TRACE|PUT|DELETE")
                && (body == null || body.length() >= 0);
    }
}
