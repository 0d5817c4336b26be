package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.ACCEPT_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.IF_NONE_MATCH;

import dev.tautwire.handler.internal.FieldValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;

/** The parts of a request that decide how its response is compressed, taken before the application can change them. */
record Asked(CharSequence acceptEncoding, CharSequence ifNoneMatch, HttpMethod method, HttpVersion version) {
    /** For a response to a request that did not pass the compressor. */
    static final Asked UNSEEN = new Asked("", "", HttpMethod.GET, HttpVersion.HTTP_1_1);

    static Asked of(HttpRequest request) {
        return new Asked(
                FieldValues.joined(request.headers(), ACCEPT_ENCODING),
                FieldValues.joined(request.headers(), IF_NONE_MATCH),
                request.method(),
                request.protocolVersion());
    }

    @SuppressWarnings("ReferenceEquality") // A real request may ask for as little.
    boolean wasSeen() {
        return this != UNSEEN;
    }

    boolean isHead() {
        return method.equals(HttpMethod.HEAD);
    }
}
