package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.ACCEPT_ENCODING;

import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;

/** What a request says about its response's coding, noted before the application can change it. */
record Asked(String acceptEncoding, HttpMethod method, HttpVersion version, HttpHeaders headers) {
    static Asked of(HttpRequest request) {
        List<String> lines = request.headers().getAll(ACCEPT_ENCODING);
        String accepted = lines.size() == 1 ? lines.get(0) : String.join(",", lines);
        return new Asked(accepted, request.method(), request.protocolVersion(), request.headers());
    }

    boolean isHead() {
        return method.equals(HttpMethod.HEAD);
    }
}
