package dev.tautwire.netty.internal.client;

import dev.tautwire.netty.internal.decode.DecoderFailures;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
import dev.tautwire.netty.internal.headers.ReceivedFraming;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.head.ResponseHead;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import org.jspecify.annotations.Nullable;

/** Makes the messages that the stock response decoder emits, of exactly its classes: frameworks test for them. */
final class ResponseMessages {
    private static final HttpResponseStatus UNKNOWN_STATUS = new HttpResponseStatus(999, "Unknown");

    private ResponseMessages() {}

    /** The head, independent of the parser. */
    static DefaultHttpResponse of(ResponseHead head, DecoderOptions options) {
        HttpHeaders headers;
        try {
            headers = options.headers(head.fields().copy());
        } catch (IllegalArgumentException refusedByFactory) {
            throw RemoteProtocolException.inResponse(Violation.INVALID_FIELD_VALUE, -1);
        }
        if (head.isBodiless() && "chunked".equalsIgnoreCase(head.fields().get(KnownField.TRANSFER_ENCODING))) {
            // As the stock decoder does: handlers take the field to mean that chunks follow.
            headers.remove(HttpHeaderNames.TRANSFER_ENCODING);
        }
        return ReceivedFraming.remember(response(head, headers), head.fields());
    }

    /** As much of a malformed head as was understood, or without a status line the stock stand-in. */
    static DefaultHttpResponse failedHead(
            @Nullable ResponseHead head, DecoderOptions options, RemoteProtocolException fault, ByteBuf in) {
        return DecoderFailures.failHead(understood(head, options), fault, in, options.config());
    }

    private static DefaultHttpResponse understood(@Nullable ResponseHead head, DecoderOptions options) {
        if (head == null) {
            return new DefaultFullHttpResponse(HttpVersion.HTTP_1_0, UNKNOWN_STATUS, Unpooled.buffer(0));
        }
        try {
            return of(head, options);
        } catch (RemoteProtocolException refusedByFactory) {
            return response(head, options.headersFactory().newHeaders());
        }
    }

    private static DefaultHttpResponse response(ResponseHead head, HttpHeaders headers) {
        return new DefaultHttpResponse(
                HeadReader.versionOf(head), HttpResponseStatus.valueOf(head.status(), head.reason()), headers);
    }
}
