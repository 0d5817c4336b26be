package dev.tautwire.route;

import static java.util.Objects.requireNonNull;

import io.netty.handler.codec.http.HttpMethod;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One registered route.
 *
 * @param method null for any
 * @param pattern the segments of the pattern
 */
record Endpoint(@Nullable HttpMethod method, List<String> pattern, Route route) {
    static final String REST = "**";

    private static final Pattern NAME_IN_BRACES = Pattern.compile("\\{([\\p{L}\\p{N}_.-]+)}");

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

    /** This route with each <code>{name}</code> spelled {@code :name}, unless that would repeat a name. */
    Endpoint withBracesAsParameters() {
        List<String> segments = new ArrayList<>(pattern);
        for (int i = 0; i < segments.size(); i++) {
            Matcher braces = NAME_IN_BRACES.matcher(segments.get(i));
            if (braces.matches() && !segments.contains(":" + braces.group(1))) {
                segments.set(i, ":" + braces.group(1));
            }
        }
        return new Endpoint(method, List.copyOf(segments), route);
    }

    boolean hasBraces() {
        return pattern.stream().anyMatch(segment -> segment.contains("{") && !matchesAnyOne(segment));
    }

    String patternText() {
        return "/" + String.join("/", pattern);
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
