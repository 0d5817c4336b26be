package dev.tautwire.route;

import static java.util.Objects.requireNonNull;

import io.netty.handler.codec.http.HttpMethod;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One registered route.
 *
 * @param method null for any
 * @param pattern the segments of the pattern
 */
record Endpoint(@Nullable HttpMethod method, List<String> pattern, Route route) {
    static final String REST = "**";

    static Endpoint of(@Nullable HttpMethod method, String pattern, Route route) {
        check(pattern.startsWith("/"), pattern, "it must begin with a slash");
        List<String> segments = List.of(pattern.substring(1).split("/", -1));
        for (int i = 0; i < segments.size(); i++) {
            String segment = segments.get(i);
            check(!segment.equals(REST) || i == segments.size() - 1, pattern, "** must come last");
            check(
                    !segment.contains("*") || segment.equals("*") || segment.equals(REST),
                    pattern,
                    "* must be a whole segment");
            check(!segment.equals(":"), pattern, "a parameter needs a name");
            check(!segment.startsWith(":") || segments.indexOf(segment) == i, pattern, segment + " is repeated");
            check(!segment.contains("?"), pattern, "a query is not matched");
        }
        return new Endpoint(method, segments, requireNonNull(route, "route"));
    }

    static boolean matchesAnyOne(String segment) {
        return segment.equals("*") || segment.startsWith(":");
    }

    private static void check(boolean holds, String pattern, String rule) {
        if (!holds) {
            throw new IllegalArgumentException("Bad pattern " + pattern + ": " + rule);
        }
    }
}
