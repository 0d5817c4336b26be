package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.ACCEPT_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.IF_NONE_MATCH;

import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;

/** The parts of a request that decide how its response is compressed, copied before the application can change them. */
record Asked(String acceptEncoding, String ifNoneMatch, HttpMethod method, HttpVersion version) {
    static Asked of(HttpRequest request) {
        return new Asked(
                joined(request, ACCEPT_ENCODING),
                joined(request, IF_NONE_MATCH),
                request.method(),
                request.protocolVersion());
    }

    boolean isHead() {
        return method.equals(HttpMethod.HEAD);
    }

    private static String joined(HttpRequest request, CharSequence name) {
        if (!request.headers().contains(name)) {
            return "";
        }
        List<String> lines = request.headers().getAll(name);
        return lines.size() == 1 ? lines.get(0) : String.join(",", lines);
    }
}
