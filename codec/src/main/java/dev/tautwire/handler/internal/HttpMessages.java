package dev.tautwire.handler.internal;

import dev.tautwire.netty.InvalidResponseEvent;
import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.internal.decode.DecoderFailures;
import io.netty.buffer.ByteBuf;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.ReadOnlyHttpHeaders;
import org.jspecify.annotations.Nullable;

/** What the handlers ask of messages and of the codec's events. */
public final class HttpMessages {
    private HttpMessages() {}

    /** A request's headers. Those of a failed head stop at the fault, so for that it gives all that were valid. */
    public static HttpHeaders validFields(HttpRequest request) {
        DecoderResult result = request.decoderResult();
        HttpHeaders valid = result.isFailure() ? DecoderFailures.fieldsOf(result) : null;
        return valid == null ? request.headers() : valid;
    }

    /** The message as the head of a final response, or of a 101, which also settles its request; or null. */
    public static @Nullable HttpResponse asFinalResponse(Object message) {
        HttpResponse response = MessageTypes.asResponse(message);
        return response == null || MessageTypes.isInterim(response) ? null : response;
    }

    /** How many bytes of body the message holds. */
    public static long bodyBytes(Object message) {
        if (message instanceof DefaultFullHttpResponse full) {
            return full.content().readableBytes();
        }
        if (message instanceof ByteBuf bytes) {
            return bytes.readableBytes();
        }
        if (message instanceof HttpContent piece) {
            return piece.content().readableBytes();
        }
        return message instanceof FileRegion region ? region.count() : 0;
    }

    /** The response itself or, if its fields are read-only, one that takes over its content. */
    public static HttpResponse writable(HttpResponse response) {
        HttpHeaders fields = response.headers();
        if (!(fields instanceof ReadOnlyHttpHeaders || fields instanceof EmptyHttpHeaders)) {
            return response;
        }
        HttpHeaders copy = unvalidatedCopy(fields);
        return response instanceof FullHttpResponse full
                ? new DefaultFullHttpResponse(
                        full.protocolVersion(), full.status(), full.content(), copy, full.trailingHeaders())
                : new DefaultHttpResponse(response.protocolVersion(), response.status(), copy);
    }

    /** The fields of the answer that the codec is about to send, if the user event announces one; or null. */
    public static @Nullable HttpHeaders codecAnswerFields(Object event) {
        if (event instanceof RefusalEvent refusal) {
            return refusal.responseHeaders();
        }
        return event instanceof InvalidResponseEvent invalid ? invalid.responseHeaders() : null;
    }

    /** The codec validates, and knows what to do about a fault. */
    private static HttpHeaders unvalidatedCopy(HttpHeaders fields) {
        return DefaultHttpHeadersFactory.headersFactory()
                .withValidation(false)
                .newHeaders()
                .add(fields);
    }
}
