package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tautwire.handler.internal.Targets;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Splits a target and only then decodes it, so that an escaped separator stays data. RFC 3986 section 2.4. */
final class TargetDecoder {
    private TargetDecoder() {}

    /** One empty segment for "/", and none for a target without a path. The list cannot be changed. */
    static List<String> segments(String target) {
        List<String> plain = PlainSegments.of(target);
        return plain != null ? plain : decodedSegments(Targets.path(target));
    }

    private static List<String> decodedSegments(String path) {
        List<String> segments = new ArrayList<>(4);
        for (int slash = 0; slash < path.length(); ) {
            int next = path.indexOf('/', slash + 1);
            int end = next < 0 ? path.length() : next;
            segments.add(decodeSegment(path.substring(slash + 1, end)));
            slash = end;
        }
        return Collections.unmodifiableList(segments);
    }

    static @Nullable String queryParameter(String target, String name) {
        for (String pair : Targets.query(target).replace('+', ' ').split("&", -1)) {
            int equals = pair.indexOf('=');
            if (name.equals(decodeOrNull(equals < 0 ? pair : pair.substring(0, equals)))) {
                return equals < 0 ? "" : decode(pair.substring(equals + 1));
            }
        }
        return null;
    }

    /** A stray percent sign is refused in a path, because a proxy in front may read such a path differently. */
    private static String decodeSegment(String segment) {
        if (isPlain(segment)) {
            return segment;
        }
        for (int i = segment.indexOf('%'); i >= 0; i = segment.indexOf('%', i + 1)) {
            if (!isEscape(segment, i)) {
                throw malformed();
            }
        }
        return decode(segment);
    }

    private static String decode(String text) {
        String decoded = decodeOrNull(text);
        if (decoded == null) {
            throw malformed();
        }
        return decoded;
    }

    /**
     * Keeps a stray percent sign as text, as browsers do. Returns null for malformed UTF-8: Netty's decoder would replace
     * it, which makes different targets equal.
     */
    private static @Nullable String decodeOrNull(String text) {
        if (isPlain(text)) {
            return text;
        }
        ByteBuffer bytes = ByteBuffer.allocate(text.length());
        int index = 0;
        while (index < text.length()) {
            boolean escape = isEscape(text, index);
            bytes.put((byte) (escape ? HexFormat.fromHexDigits(text, index + 1, index + 3) : text.charAt(index)));
            index += escape ? 3 : 1;
        }
        try {
            return UTF_8.newDecoder().decode(bytes.flip()).toString();
        } catch (CharacterCodingException notUtf8) {
            return null;
        }
    }

    private static boolean isEscape(String text, int index) {
        return text.charAt(index) == '%'
                && index + 2 < text.length()
                && HexFormat.isHexDigit(text.charAt(index + 1))
                && HexFormat.isHexDigit(text.charAt(index + 2));
    }

    private static StatusException malformed() {
        return new StatusException(BAD_REQUEST, "The target is not percent-encoded UTF-8");
    }

    static boolean needsDecoding(char c) {
        return c == '%' || c >= 0x80;
    }

    private static boolean isPlain(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (needsDecoding(text.charAt(i))) {
                return false;
            }
        }
        return true;
    }
}
