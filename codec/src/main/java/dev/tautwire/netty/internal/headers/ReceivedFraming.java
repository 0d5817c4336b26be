package dev.tautwire.netty.internal.headers;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.KnownField;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMessageDecoderResult;
import java.util.Map;

/** Remembers that a decoded message had no framing fields, so that none are invented when it is forwarded. */
public final class ReceivedFraming {
    private ReceivedFraming() {}

    /** Marks a decoded head whose headers came from the user's own factory, and so cannot remember. Returns it. */
    public static <M extends HttpMessage> M remember(M message, Fields received) {
        if (!(message.headers() instanceof Http1Headers) && lacksFraming(received)) {
            message.setDecoderResult(Unframed.INSTANCE);
        }
        return message;
    }

    /**
     * Whether the message was decoded without Content-Length or Transfer-Encoding, and has neither now. Our headers
     * know that, also in a copy or in another head. A head of the stock decoder shows it only while it is unedited.
     */
    public static boolean wasAbsent(HttpMessage message) {
        HttpHeaders headers = message.headers();
        if (headers instanceof Http1Headers ours) {
            return HeadersAccess.get().arrivedAndRemainsUnframed(ours);
        }
        return (message.decoderResult() instanceof Unframed || isStockAndUnedited(message))
                && !headers.contains(HttpHeaderNames.CONTENT_LENGTH)
                && !headers.contains(HttpHeaderNames.TRANSFER_ENCODING);
    }

    /** A proxy may have removed the framing fields, unless the fields still add up to the size that was decoded. */
    private static boolean isStockAndUnedited(HttpMessage message) {
        if (!(message.decoderResult() instanceof HttpMessageDecoderResult decoded)) {
            return false;
        }
        int size = 0;
        for (Map.Entry<String, String> field : message.headers()) {
            size += field.getKey().length() + ": ".length() + field.getValue().length();
        }
        return size == decoded.headerSize();
    }

    /** Whether these fields have neither Content-Length nor Transfer-Encoding. */
    public static boolean lacksFraming(Fields fields) {
        return !fields.contains(KnownField.CONTENT_LENGTH) && !fields.contains(KnownField.TRANSFER_ENCODING);
    }

    private static final class Unframed extends DecoderResult {
        static final Unframed INSTANCE = new Unframed();

        private Unframed() {
            super(SIGNAL_SUCCESS);
        }
    }
}
