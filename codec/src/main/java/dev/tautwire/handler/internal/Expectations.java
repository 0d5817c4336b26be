package dev.tautwire.handler.internal;

import static io.netty.handler.codec.http.HttpHeaderNames.EXPECT;
import static io.netty.handler.codec.http.HttpHeaderValues.CONTINUE;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;

import io.netty.handler.codec.http.HttpRequest;

/** Reads the Expect field. RFC 9110 section 10.1.1. */
public final class Expectations {
    private Expectations() {}

    /** Whether the client waits for 100 (Continue). The field is a list, which Netty's {@code HttpUtil} ignores. */
    public static boolean isContinueExpected(HttpRequest request) {
        return request.headers().contains(EXPECT)
                && request.headers().containsValue(EXPECT, CONTINUE, true)
                && request.protocolVersion().compareTo(HTTP_1_1) >= 0;
    }
}
