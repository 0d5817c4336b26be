package dev.tautwire.netty;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.AsciiString;
import java.util.List;

/** Removes the fields that concern one connection only, as a proxy must before it forwards. RFC 9110 section 7.6.1. */
public final class HopByHop {
    private static final List<AsciiString> ALWAYS = List.of(
            HttpHeaderNames.CONNECTION,
            AsciiString.cached("keep-alive"),
            AsciiString.cached("proxy-connection"),
            HttpHeaderNames.PROXY_AUTHENTICATE,
            HttpHeaderNames.PROXY_AUTHORIZATION,
            HttpHeaderNames.TE,
            HttpHeaderNames.UPGRADE);

    /** Without one of these, the next hop would frame or route the message differently. */
    private static final List<AsciiString> NEVER =
            List.of(HttpHeaderNames.CONTENT_LENGTH, HttpHeaderNames.TRANSFER_ENCODING, HttpHeaderNames.HOST);

    private HopByHop() {}

    /**
     * Removes Connection and the fields that it names, Keep-Alive, Proxy-Connection, Proxy-Authenticate,
     * Proxy-Authorization, TE and Upgrade. Content-Length, Transfer-Encoding and Host stay, even if Connection names
     * them. Call this before you add fields of your own, or a client could have those removed.
     *
     * @return the same headers
     */
    public static HttpHeaders removeFrom(HttpHeaders headers) {
        for (String line : headers.getAll(HttpHeaderNames.CONNECTION)) {
            for (String option : line.split(",", -1)) {
                removeUnlessNeeded(headers, option.trim());
            }
        }
        ALWAYS.forEach(headers::remove);
        return headers;
    }

    private static void removeUnlessNeeded(HttpHeaders headers, String name) {
        for (AsciiString needed : NEVER) {
            if (needed.contentEqualsIgnoreCase(name)) {
                return;
            }
        }
        headers.remove(name);
    }
}
