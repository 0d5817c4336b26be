package dev.tautwire.wire.message;

import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyDecoder;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseHead;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.StartLineParser;
import dev.tautwire.wire.internal.StatusLines;
import dev.tautwire.wire.internal.Tolerance;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one complete message from a buffer, without moving its position. It is immutable and thread-safe.
 *
 * <p>Each method may throw {@link RemoteProtocolException}. If its kind is {@link Violation#INCOMPLETE_HEAD} or
 * {@link Violation#INCOMPLETE_BODY}, try again with more bytes. Any other kind means that the message is invalid.
 */
public final class MessageDecoder {
    /**
     * A message, and how many bytes of the buffer it took.
     *
     * @param <M> the kind of message
     */
    public record Decoded<M extends Message>(M message, int length) {}

    /**
     * The result of decoding in place: the chunked body took {@code length} bytes, and its data is now in the first
     * {@code dataLength} of them.
     */
    public record Dechunked(int dataLength, int length, Headers trailers) {}

    private final Http1Config config;

    /** With the default configuration. */
    public MessageDecoder() {
        this(Http1Config.defaults());
    }

    /** With these limits and leniencies. */
    public MessageDecoder(Http1Config config) {
        this.config = Objects.requireNonNull(config, "config");
    }

    /** Decodes a request. */
    public Decoded<Message.Request> decodeRequest(ByteBuffer buffer) {
        RequestParser parser = new RequestParser(config);
        BodyWalk body = afterHead(parser, Role.CLIENT, buffer);
        RequestHead head = parser.head();
        Message.Request request = new Message.Request(
                head.method(),
                head.target(),
                Version.of(head),
                Headers.copyOf(head.fields()),
                body.copyData(),
                body.trailers);
        return new Decoded<>(request, body.end - buffer.position());
    }

    /** Decodes a response to this method. A body that has no length is the rest of the buffer. */
    public Decoded<Message.Response> decodeResponse(ByteBuffer buffer, String requestMethod) {
        ResponseParser parser = new ResponseParser(config);
        parser.respondingTo(requestMethod);
        BodyWalk body = afterHead(parser, Role.SERVER, buffer);
        ResponseHead head = parser.head();
        StatusLines.requireStatus(head.status());
        Message.Response response = new Message.Response(
                head.status(),
                head.reason(),
                Version.of(head),
                Headers.copyOf(head.fields()),
                body.copyData(),
                body.trailers);
        return new Decoded<>(response, body.end - buffer.position());
    }

    /**
     * Removes the chunk framing from a body that {@code sender} sent, so that its data starts at {@code from}. If it
     * throws, the array is unchanged.
     */
    public Dechunked decodeChunkedInPlace(byte[] bytes, int from, int to, Role sender) {
        Objects.checkFromToIndex(from, to, bytes.length);
        BodyWalk body =
                new BodyWalk(new BodyDecoder(config, sender), ByteBuffer.wrap(bytes, from, to - from), Head.CHUNKED, 0);
        body.walk(bytes, from);
        return new Dechunked(body.dataLength, body.end - from, body.trailers);
    }

    private BodyWalk afterHead(StartLineParser parser, Role sender, ByteBuffer buffer) {
        int length = parser.parse(buffer);
        if (length == HeadParser.ERROR) {
            throw parser.error();
        }
        if (length == HeadParser.PARTIAL) {
            throw new Tolerance(sender).fault(Violation.INCOMPLETE_HEAD, buffer.remaining());
        }
        return new BodyWalk(
                new BodyDecoder(config, sender), buffer, parser.head().bodyLength(), length);
    }

    /** A body that is first checked and measured, so that nothing is allocated or moved on the peer's word. */
    private static final class BodyWalk {
        private final BodyDecoder decoder;
        private final ByteBuffer buffer;
        private final long bodyLength;
        private final int headLength;

        private int dataLength;
        private int end;
        private Headers trailers = Headers.EMPTY;

        BodyWalk(BodyDecoder decoder, ByteBuffer buffer, long bodyLength, int headLength) {
            this.decoder = decoder;
            this.buffer = buffer;
            this.bodyLength = bodyLength;
            this.headLength = headLength;
            walk(null, 0);
        }

        Body copyData() {
            byte[] data = new byte[dataLength];
            walk(data, 0);
            return Body.wrap(ByteBuffer.wrap(data));
        }

        void walk(byte @Nullable [] target, int targetStart) {
            decoder.start(bodyLength, headLength);
            end = buffer.position() + headLength;
            dataLength = 0;
            while (!decoder.isDone()) {
                end += decoder.readFraming(ByteSource.BYTE_BUFFER, buffer, end, buffer.limit());
                int count = (int) Math.min(decoder.dataRemaining(), buffer.limit() - end);
                if (count == 0) {
                    decoder.endOfInput();
                    break;
                }
                decoder.dataTaken(count);
                if (target != null) {
                    buffer.get(end, target, targetStart + dataLength, count);
                }
                end += count;
                dataLength += count;
            }
            trailers = Headers.copyOf(decoder.takeTrailers());
        }
    }
}
