package dev.tautwire.netty.internal.server;

import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.decode.DecoderFailures;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
import dev.tautwire.netty.internal.headers.ReceivedFraming;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import org.jspecify.annotations.Nullable;

/** Makes the messages that the stock request decoder emits, of exactly its classes: frameworks test for them. */
final class RequestMessages {
    private RequestMessages() {}

    /** The head, independent of the parser. */
    static DefaultHttpRequest of(RequestHead head, DecoderOptions options) {
        HttpHeaders headers;
        try {
            headers = options.headers(head.fields().copy());
        } catch (IllegalArgumentException refusedByFactory) {
            throw RemoteProtocolException.inRequest(Violation.INVALID_FIELD_VALUE, -1);
        }
        return ReceivedFraming.remember(request(head, headers), head.fields());
    }

    /** As much of a malformed head as was understood, or the stock stand-in for a malformed request line. */
    static DefaultHttpRequest failedHead(
            RequestParser parser, DecoderOptions options, RemoteProtocolException fault, ByteBuf in) {
        return DecoderFailures.failHead(understood(parser, options), fault, in, options.config());
    }

    private static DefaultHttpRequest understood(RequestParser parser, DecoderOptions options) {
        if (!parser.hasStartLine()) {
            return new DefaultFullHttpRequest(HttpVersion.HTTP_1_0, HttpMethod.GET, "/bad-request", Unpooled.buffer(0));
        }
        try {
            return of(parser.head(), options);
        } catch (RemoteProtocolException refusedByFactory) {
            return request(parser.head(), options.headersFactory().newHeaders());
        }
    }

    /** A head whose input ended inside its fields, as the stock decoder reports it. */
    static DefaultHttpRequest cutOffHead(RequestParser parser, DecoderOptions options) {
        return failedHead(
                parser,
                options,
                RemoteProtocolException.inRequest(Violation.INCOMPLETE_HEAD, -1),
                Unpooled.EMPTY_BUFFER);
    }

    /** See {@link RefusalEvent#head()}. Half of the fields would mislead: a proxy's own lines may be in the rest. */
    static @Nullable HttpRequest refusedHead(
            RequestParser parser, DecoderOptions options, RemoteProtocolException fault) {
        if (fault.kind() == Violation.BODY_TOO_LARGE) {
            return failedHead(parser, options, fault, Unpooled.EMPTY_BUFFER);
        }
        return parser.hasStartLine() ? request(parser.head(), new DefaultHttpHeaders()) : null;
    }

    private static DefaultHttpRequest request(RequestHead head, HttpHeaders headers) {
        HttpVersion version = HeadReader.versionOf(head);
        // This constructor scans the target again. The one that does not would also let setUri accept CRLF.
        return new DefaultHttpRequest(version, HttpMethod.valueOf(head.method()), head.target(), headers);
    }
}
