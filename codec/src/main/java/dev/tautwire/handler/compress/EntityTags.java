package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.IF_MATCH;
import static io.netty.handler.codec.http.HttpHeaderNames.IF_NONE_MATCH;
import static io.netty.handler.codec.http.HttpHeaderNames.IF_RANGE;

import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Translates between the application's ETags and those of compressed responses: {@code "v1"} is sent as {@code
 * "v1~gzip"}. Each coding needs its own strong tag (RFC 9110 section 8.8.3.3). A weak tag would not do, because it
 * never satisfies If-Match (section 13.1.1).
 *
 * <p>An application's tag may already end in a suffix, as a gateway's does. It is then sent with {@code ~own} added, so
 * that removing one suffix always gives the application's tag.
 */
final class EntityTags {
    private static final char MARK = '~';
    private static final String OWN = MARK + "own";
    private static final List<String> SUFFIXES = Stream.concat(
                    Stream.of(OWN), Stream.of(Coding.values()).map(coding -> MARK + coding.token))
            .toList();
    /** A member of a list of tags. Some applications leave out the quotes. */
    private static final Pattern TAG = Pattern.compile("(?:W/)?\"[^\"]*\"|[^, \t]+");

    private EntityTags() {}

    /** The tag of the compressed response. A weak tag names no coding, since it does not promise the same bytes. */
    static String compressed(String tag, Coding coding) {
        return tag.startsWith("W/") ? uncompressed(tag) : withSuffix(tag, MARK + coding.token);
    }

    /** The tag of a response whose body is sent as the application wrote it. */
    static String uncompressed(String tag) {
        return withoutSuffix(tag, SUFFIXES).equals(tag) ? tag : withSuffix(tag, OWN);
    }

    /** False is certain. */
    static boolean mayHaveSuffix(String tag) {
        return tag.indexOf(MARK) >= 0;
    }

    /** The tag for a 304. A cache updates a stored response only if the 304 has its tag. RFC 9111 section 4.3.4. */
    static String notModified(String tag, Asked asked) {
        String held = asked.ifNoneMatch().toString();
        Coding wanted = Coding.negotiate(asked.acceptEncoding().toString());
        String plain = uncompressed(tag);
        Stream<String> preferred = Stream.of(wanted == null ? plain : compressed(tag, wanted), plain);
        return Stream.concat(preferred, Stream.of(Coding.values()).map(coding -> compressed(tag, coding)))
                .filter(held::contains)
                .findFirst()
                .orElse(plain);
    }

    /**
     * Puts the application's own tags back into a request's conditions. If-Range keeps a coding and so does not
     * match: a range of the uncompressed body cannot continue a compressed one.
     */
    static void restore(HttpHeaders request) {
        restore(request, IF_MATCH, SUFFIXES);
        restore(request, IF_NONE_MATCH, SUFFIXES);
        restore(request, IF_RANGE, List.of(OWN));
    }

    private static void restore(HttpHeaders request, CharSequence name, List<String> suffixes) {
        if (request.contains(name)) {
            List<String> sent = request.getAll(name);
            List<String> restored = sent.stream()
                    .map(line -> TAG.matcher(line)
                            .replaceAll(tag -> Matcher.quoteReplacement(withoutSuffix(tag.group(), suffixes))))
                    .toList();
            if (!restored.equals(sent)) {
                request.set(name, restored);
            }
        }
    }

    private static String withSuffix(String tag, String suffix) {
        int end = endOfText(tag);
        return tag.substring(0, end) + suffix + tag.substring(end);
    }

    private static String withoutSuffix(String tag, List<String> suffixes) {
        int end = endOfText(tag);
        for (String suffix : suffixes) {
            if (tag.startsWith(suffix, end - suffix.length())) {
                return tag.substring(0, end - suffix.length()) + tag.substring(end);
            }
        }
        return tag;
    }

    private static int endOfText(String tag) {
        return tag.endsWith("\"") ? tag.length() - 1 : tag.length();
    }
}
