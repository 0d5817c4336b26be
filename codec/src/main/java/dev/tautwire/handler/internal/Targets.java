package dev.tautwire.handler.internal;

import dev.tautwire.scan.ByteClass;
import org.jspecify.annotations.Nullable;

/** Finds the parts of a request target that the codec has accepted. RFC 9112 section 3.2. */
public final class Targets {
    private static final String AFTER_SCHEME = "://";

    private Targets() {}

    /** The host and port of a target in absolute form, or null. */
    public static @Nullable String authority(String target) {
        int end = pathStart(target);
        if (end == 0) {
            return null;
        }
        String authority = target.substring(target.indexOf(AFTER_SCHEME) + AFTER_SCHEME.length(), end);
        return authority.substring(authority.lastIndexOf('@') + 1);
    }

    /** Whether the path, as it was sent, is exactly this one. */
    public static boolean hasPath(String target, String path) {
        int start = pathStart(target);
        int end = start + path.length();
        return target.startsWith(path, start) && (end == target.length() || target.charAt(end) == '?');
    }

    /** The path as it was sent, which begins with a slash; or "" for a target of any other form. */
    public static String path(String target) {
        int start = pathStart(target);
        if (!target.startsWith("/", start)) {
            return start == 0 ? "" : "/";
        }
        int query = target.indexOf('?', start);
        return target.substring(start, query < 0 ? target.length() : query);
    }

    /** What follows the question mark, or "". */
    public static String query(String target) {
        int query = target.indexOf('?');
        return query < 0 ? "" : target.substring(query + 1);
    }

    private static int pathStart(String target) {
        int schemeEnd = target.startsWith("/") ? -1 : target.indexOf(AFTER_SCHEME);
        if (schemeEnd < 0 || !target.chars().limit(schemeEnd).allMatch(c -> ByteClass.isScheme((byte) c))) {
            return 0;
        }
        int index = schemeEnd + AFTER_SCHEME.length();
        while (index < target.length() && target.charAt(index) != '/' && target.charAt(index) != '?') {
            index++;
        }
        return index;
    }
}
