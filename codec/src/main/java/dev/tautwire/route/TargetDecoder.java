package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tautwire.handler.internal.Targets;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits a target and only then decodes it, so that an escaped separator stays data. RFC 3986 section 2.4. */
final class TargetDecoder {
    private TargetDecoder() {}

    /** One empty segment for "/", and none for a target without a path. */
    static List<String> segments(String target) {
        String path = Targets.path(target);
        List<String> segments = new ArrayList<>(4);
        for (int slash = 0; slash < path.length(); ) {
            int next = path.indexOf('/', slash + 1);
            int end = next < 0 ? path.length() : next;
            segments.add(decode(path.substring(slash + 1, end)));
            slash = end;
        }
        return segments;
    }

    static @Nullable String queryParameter(String target, String name) {
        for (String pair : Targets.query(target).replace('+', ' ').split("&", -1)) {
            int equals = pair.indexOf('=');
            if (decode(equals < 0 ? pair : pair.substring(0, equals)).equals(name)) {
                return equals < 0 ? "" : decode(pair.substring(equals + 1));
            }
        }
        return null;
    }

    /** Netty's decoder would replace malformed UTF-8, which makes different targets equal. */
    private static String decode(String text) {
        if (isPlain(text)) {
            return text;
        }
        ByteBuffer bytes = ByteBuffer.allocate(text.length());
        try {
            for (int i = 0; i < text.length(); i += text.charAt(i) == '%' ? 3 : 1) {
                bytes.put(
                        (byte) (text.charAt(i) == '%' ? HexFormat.fromHexDigits(text, i + 1, i + 3) : text.charAt(i)));
            }
            return UTF_8.newDecoder().decode(bytes.flip()).toString();
        } catch (IllegalArgumentException | IndexOutOfBoundsException | CharacterCodingException malformed) {
            throw new StatusException(BAD_REQUEST, "The target is not percent-encoded UTF-8");
        }
    }

    private static boolean isPlain(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) == '%' || text.charAt(i) >= 0x80) {
                return false;
            }
        }
        return true;
    }
}
