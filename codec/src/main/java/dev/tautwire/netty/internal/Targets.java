package dev.tautwire.netty.internal;

/** The parts of a request target, as they were sent. RFC 9112 section 3.2. */
public final class Targets {
    private Targets() {}

    /** The path, which begins with a slash; or "" for {@code *} and for the target of CONNECT. */
    public static String path(String target) {
        int query = target.indexOf('?');
        String beforeQuery = query < 0 ? target : target.substring(0, query);
        if (beforeQuery.startsWith("/")) {
            return beforeQuery;
        }
        int scheme = beforeQuery.indexOf("://");
        if (scheme < 0) {
            return "";
        }
        int slash = beforeQuery.indexOf('/', scheme + "://".length());
        return slash < 0 ? "/" : beforeQuery.substring(slash);
    }

    /** What follows the question mark, or "". */
    public static String query(String target) {
        int query = target.indexOf('?');
        return query < 0 ? "" : target.substring(query + 1);
    }
}
