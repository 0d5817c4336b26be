package dev.tautwire.handler.compress;

import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.handler.codec.compression.Zstd;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The content codings on offer, the preferred one first. */
enum Coding {
    ZSTD("zstd"),
    GZIP("gzip");

    private static final boolean HAS_ZSTD = findZstd();
    private static final Pattern WEIGHT = Pattern.compile("[qQ]\\s*=\\s*(0(?:\\.[0-9]*)?|1(?:\\.0*)?)");
    private static final float UNLISTED = -1;

    final String token;

    Coding(String token) {
        this.token = token;
    }

    /** The coding that an Accept-Encoding value ranks highest, or null for none. RFC 9110 section 12.5.3. */
    static @Nullable Coding negotiate(String acceptEncoding) {
        // Only a client that names zstd gets it. Many that send "*" cannot decode it.
        float zstd = 0;
        float gzip = UNLISTED;
        float identity = UNLISTED;
        float others = 0;
        for (String element : acceptEncoding.split(",", -1)) {
            int semicolon = element.indexOf(';');
            String name = semicolon < 0 ? element : element.substring(0, semicolon);
            float weight = semicolon < 0 ? 1 : weight(element.substring(semicolon + 1));
            switch (name.trim().toLowerCase(Locale.ROOT)) {
                case "zstd" -> zstd = weight;
                case "gzip", "x-gzip" -> gzip = weight;
                case "identity" -> identity = weight;
                case "*" -> others = weight;
                default -> {}
            }
        }
        return best(HAS_ZSTD ? zstd : 0, orElse(gzip, others), orElse(identity, others));
    }

    private static boolean findZstd() {
        try {
            Class<?> library = Class.forName("com.github.luben.zstd.Zstd", false, Coding.class.getClassLoader());
            // Needed when this library is on the module path and zstd-jni is on the class path.
            Coding.class.getModule().addReads(library.getModule());
            if (!Zstd.isAvailable()) {
                return false;
            }
            // An old zstd-jni lacks what the encoder calls. Find that out now, and not in the middle of a response.
            new ZstdFrameEncoder(UnpooledByteBufAllocator.DEFAULT).close();
            return true;
        } catch (ClassNotFoundException | LinkageError absentOrTooOld) {
            return false;
        }
    }

    private static @Nullable Coding best(float zstd, float gzip, float identity) {
        float highest = Math.max(zstd, gzip);
        if (highest == 0 || highest < identity) {
            return null;
        }
        return zstd >= gzip ? ZSTD : GZIP;
    }

    private static float orElse(float weight, float others) {
        return weight == UNLISTED ? others : weight;
    }

    /** A malformed weight counts as 0, so that coding is not used. */
    private static float weight(String parameter) {
        Matcher matcher = WEIGHT.matcher(parameter.trim());
        return matcher.matches() ? Float.parseFloat(matcher.group(1)) : 0;
    }
}
