package dev.tautwire.netty.internal.server;

import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.headers.ReceivedFraming;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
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
    static DefaultHttpRequest failedHead(RequestParser parser, DecoderOptions options, RemoteProtocolException fault) {
        if (!parser.hasStartLine()) {
            return failed(
                    new DefaultFullHttpRequest(
                            HttpVersion.HTTP_1_0, HttpMethod.GET, "/bad-request", Unpooled.EMPTY_BUFFER),
                    fault);
        }
        try {
            return failed(of(parser.head(), options), fault);
        } catch (RemoteProtocolException refusedByFactory) {
            return failed(request(parser.head(), options.headersFactory().newHeaders()), fault);
        }
    }

    /** A head whose input ended inside its fields, as the stock decoder reports it. */
    static DefaultHttpRequest cutOffHead(RequestParser parser, DecoderOptions options) {
        DefaultHttpRequest head =
                failedHead(parser, options, RemoteProtocolException.inRequest(Violation.INCOMPLETE_HEAD, -1));
        head.setDecoderResult(
                DecoderResult.failure(new PrematureChannelClosureException(Violation.INCOMPLETE_HEAD.reason())));
        return head;
    }

    /** See {@link RefusalEvent#head()}. Half of the fields would mislead: a proxy's own lines may be in the rest. */
    static @Nullable HttpRequest refusedHead(
            RequestParser parser, DecoderOptions options, RemoteProtocolException fault) {
        if (fault.kind() == Violation.BODY_TOO_LARGE) {
            return failedHead(parser, options, fault);
        }
        return parser.hasStartLine() ? request(parser.head(), new DefaultHttpHeaders()) : null;
    }

    static HttpContent failedBody(RemoteProtocolException fault) {
        return failed(new DefaultLastHttpContent(Unpooled.EMPTY_BUFFER), fault);
    }

    private static DefaultHttpRequest request(RequestHead head, HttpHeaders headers) {
        HttpVersion version = head.minorVersion() == 0 ? HttpVersion.HTTP_1_0 : HttpVersion.HTTP_1_1;
        // This constructor scans the target again. The one that does not would also let setUri accept CRLF.
        return new DefaultHttpRequest(version, HttpMethod.valueOf(head.method()), head.target(), headers);
    }

    /** Frameworks choose 414 or 431 by the stock exception types. */
    private static <T extends HttpObject> T failed(T message, RemoteProtocolException fault) {
        Throwable cause = switch (fault.kind()) {
            case START_LINE_TOO_LONG, CHUNK_LINE_TOO_LONG -> new TooLongHttpLineException(fault.getMessage(), fault);
            case FIELDS_TOO_LARGE, TOO_MANY_FIELDS -> new TooLongHttpHeaderException(fault.getMessage(), fault);
            default -> fault;
        };
        message.setDecoderResult(DecoderResult.failure(cause));
        return message;
    }
}
