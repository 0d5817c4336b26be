package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.IF_MATCH;
import static io.netty.handler.codec.http.HttpHeaderNames.IF_NONE_MATCH;

import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Translates between the application's ETags and those of compressed responses: {@code "v1"} is sent as {@code
 * "v1~gzip"}. Each coding needs its own strong tag (RFC 9110 section 8.8.3.3). A weak tag would not do, because it
 * never satisfies If-Match (section 13.1.1).
 */
final class EntityTags {
    private static final char MARK = '~';
    private static final Pattern SUFFIX = Pattern.compile(Stream.of(Coding.values())
            .map(coding -> coding.token)
            .collect(Collectors.joining("|", MARK + "(?:", ")(?=[\", \t]|$)")));

    private EntityTags() {}

    /** The tag of the compressed response. A weak tag is unchanged, since it does not promise the same bytes. */
    static String compressed(String tag, Coding coding) {
        if (tag.startsWith("W/")) {
            return tag;
        }
        int end = tag.endsWith("\"") ? tag.length() - 1 : tag.length();
        return tag.substring(0, end) + MARK + coding.token + tag.substring(end);
    }

    /** The tag for a 304. A cache updates a stored response only if the 304 has its tag. RFC 9111 section 4.3.4. */
    static String notModified(String tag, Asked asked) {
        String held = asked.ifNoneMatch().toString();
        Coding wanted = Coding.negotiate(asked.acceptEncoding().toString());
        Stream<String> preferred = Stream.of(wanted == null ? tag : compressed(tag, wanted), tag);
        return Stream.concat(preferred, Stream.of(Coding.values()).map(coding -> compressed(tag, coding)))
                .filter(held::contains)
                .findFirst()
                .orElse(tag);
    }

    /**
     * Puts the application's own tags back into a request's conditions. If-Range keeps its suffix and so does not
     * match: a range of the uncompressed body cannot continue a compressed one.
     */
    static void restore(HttpHeaders request) {
        restore(request, IF_MATCH);
        restore(request, IF_NONE_MATCH);
    }

    private static void restore(HttpHeaders request, CharSequence name) {
        if (request.contains(name)) {
            List<String> sent = request.getAll(name);
            List<String> restored = sent.stream()
                    .map(line -> SUFFIX.matcher(line).replaceAll(""))
                    .toList();
            if (!restored.equals(sent)) {
                request.set(name, restored);
            }
        }
    }
}
