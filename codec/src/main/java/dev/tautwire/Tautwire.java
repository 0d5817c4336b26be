package dev.tautwire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Identifies the library. */
public final class Tautwire {
    private Tautwire() {}

    /** Returns the library's version, as Maven spells it, or {@code "unknown"} if repackaging dropped its resources. */
    public static String version() {
        // Shading keeps a resource, but neither the manifest nor the module descriptor.
        try (InputStream resource = Tautwire.class.getResourceAsStream("version.txt")) {
            return resource == null ? "unknown" : new String(resource.readAllBytes(), UTF_8).strip();
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
