package dev.tautwire.netty.internal.server;

import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.ServerEvents;
import dev.tautwire.netty.internal.decode.DecoderFailures;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.HeadReader;
import dev.tautwire.netty.internal.headers.HeadersAccess;
import dev.tautwire.netty.internal.headers.ReceivedFraming;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.internal.HeadAccess;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;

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
        DefaultHttpRequest head = DecoderFailures.failHead(understood(parser, options), fault, in, options.config());
        head.setDecoderResult(DecoderFailures.withFields(head.decoderResult(), validFields(options, fault, in)));
        return head;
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
    static DefaultHttpRequest cutOffHead(RequestParser parser, DecoderOptions options, ByteBuf in) {
        return failedHead(parser, options, RemoteProtocolException.inRequest(Violation.INCOMPLETE_HEAD, -1), in);
    }

    /** The refusal of a head, whose bytes are still unread in the input. */
    static RefusalEvent refusal(
            RequestParser parser, DecoderOptions options, RemoteProtocolException fault, ByteBuf in) {
        // Only the body is at fault, so the head is whole and valid.
        if (fault.kind() == Violation.BODY_TOO_LARGE && fault.offset() >= 0) {
            HttpRequest head = failedHead(parser, options, fault, in);
            return ServerEvents.get().refusal(fault, head, head.headers());
        }
        HttpHeaders fields = validFields(options, fault, in);
        return ServerEvents.get().refusal(fault, parser.hasStartLine() ? request(parser.head(), fields) : null, fields);
    }

    /** See {@link RefusalEvent#fields()}. */
    private static HttpHeaders validFields(DecoderOptions options, RemoteProtocolException fault, ByteBuf in) {
        Fields wellFormed = HeadAccess.get().salvageFields(ByteBufUtil.getBytes(in), options.config());
        HttpHeaders fields = HeadersAccess.get().received(wellFormed, false);
        String offender = fault.fieldName();
        // These can be at fault though their lines are well formed.
        if ("Host".equals(offender) || "Content-Length".equals(offender) || "Transfer-Encoding".equals(offender)) {
            fields.remove(offender);
        }
        return fields;
    }

    private static DefaultHttpRequest request(RequestHead head, HttpHeaders headers) {
        HttpVersion version = HeadReader.versionOf(head);
        // This constructor scans the target again. The one that does not would also let setUri accept CRLF.
        return new DefaultHttpRequest(version, HttpMethod.valueOf(head.method()), head.target(), headers);
    }
}
