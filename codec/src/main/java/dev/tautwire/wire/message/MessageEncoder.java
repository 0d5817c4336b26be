package dev.tautwire.wire.message;

import dev.tautwire.scan.ByteQueue;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.internal.OutgoingFraming;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Encodes one whole message. If it has neither Content-Length nor Transfer-Encoding, Content-Length is added, or it is
 * chunked if it has trailers. A body that does not match its headers throws {@link LocalProtocolException}.
 */
public final class MessageEncoder {
    private MessageEncoder() {}

    /** The bytes of a message. */
    public static byte[] encode(Message message) {
        return ByteQueue.join(parts(message, "GET"));
    }

    /** Encodes a request, and allows the request leniencies of this configuration, as a proxy may need to. */
    public static byte[] encodeLenient(Message.Request request, Http1Config config) {
        return ByteQueue.join(parts(request, "GET", config.requestLeniencies()));
    }

    /** The bytes of a response to this method, since HEAD and CONNECT change its framing. */
    public static byte[] encode(Message.Response response, String requestMethod) {
        return ByteQueue.join(parts(response, requestMethod));
    }

    /**
     * Puts a message into a buffer, and returns its length.
     *
     * @throws BufferOverflowException if it does not fit; nothing is put
     */
    public static int encode(Message message, ByteBuffer target) {
        return put(parts(message, "GET"), target);
    }

    /** As {@link #encode(Message, ByteBuffer)}, for a response to this method. */
    public static int encode(Message.Response response, String requestMethod, ByteBuffer target) {
        return put(parts(response, requestMethod), target);
    }

    private static int put(List<ByteBuffer> parts, ByteBuffer target) {
        long length = parts.stream().mapToLong(ByteBuffer::remaining).sum();
        if (length > target.remaining()) {
            throw new BufferOverflowException();
        }
        parts.forEach(target::put);
        return (int) length;
    }

    private static List<ByteBuffer> parts(Message message, String requestMethod) {
        return parts(message, requestMethod, Set.of());
    }

    private static List<ByteBuffer> parts(Message message, String requestMethod, Set<Leniency> allowed) {
        HeadWriter writer = new HeadWriter();
        BodyEncoder body = new BodyEncoder();
        boolean hasBody = writeHead(message, requestMethod, allowed, writer, body);
        writer.finish();
        List<ByteBuffer> parts = new ArrayList<>(List.of(ByteBuffer.wrap(writer.toByteArray())));
        if (hasBody) {
            parts.addAll(body.encode(message.body().buffer()));
            parts.addAll(body.encodeEnd(message.trailers().writeTo(writer.startTrailers(allowed))));
        } else if (message.body().length() > 0 && !requestMethod.equals("HEAD")) {
            throw new LocalProtocolException(Violation.UNEXPECTED_BODY);
        }
        return parts;
    }

    private static boolean writeHead(
            Message message, String requestMethod, Set<Leniency> allowed, HeadWriter writer, BodyEncoder body) {
        long length = message.trailers().isEmpty() ? message.body().length() : OutgoingFraming.CHUNKS_WANTED;
        int minor = message.version().minor();
        if (message instanceof Message.Request request) {
            message.headers().writeTo(writer.startRequest(request.method(), request.target(), minor, allowed));
            OutgoingFraming.frameRequest(writer, body, length);
            return true;
        }
        Message.Response response = (Message.Response) message;
        message.headers().writeTo(writer.startResponse(response.status(), response.reason(), minor));
        return OutgoingFraming.frameResponse(writer.respondingTo(requestMethod), body, length, minor);
    }
}
