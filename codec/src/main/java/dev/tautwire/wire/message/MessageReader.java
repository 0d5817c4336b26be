package dev.tautwire.wire.message;

import dev.tautwire.scan.ByteQueue;
import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyDecoder;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseHead;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.StartLineParser;
import dev.tautwire.wire.internal.Tolerance;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads messages from a blocking stream: first the head, then the body. Bytes that are read past a head are kept for
 * the body, the next head or {@link #remainder()}. It is not thread-safe, and does not close the stream.
 *
 * <p>A malformed or truncated message throws {@link RemoteProtocolException}, and so does every later call.
 */
public final class MessageReader {
    private final InputStream in;
    private final Http1Config config;
    private final ByteQueue buffered = new ByteQueue();
    private final RequestParser requests;
    private final ResponseParser responses;

    private BodyDecoder body;
    private Headers trailers = Headers.EMPTY;
    private @Nullable RemoteProtocolException failure;

    /** With the default configuration. */
    public MessageReader(InputStream in) {
        this(in, Http1Config.defaults());
    }

    /** With these limits and leniencies. */
    public MessageReader(InputStream in, Http1Config config) {
        this.in = Objects.requireNonNull(in, "in");
        this.config = config;
        this.requests = new RequestParser(config);
        this.responses = new ResponseParser(config);
        this.body = new BodyDecoder(config, Role.CLIENT);
    }

    /**
     * Reads the next request's head. Any unread part of the previous body is skipped.
     *
     * @return a view that is valid until the next head is read; null if the stream ends between messages
     */
    public @Nullable RequestHead readRequest() throws IOException {
        return readHead(requests, Role.CLIENT) ? requests.head() : null;
    }

    /**
     * Reads the head of the next response, which may be 1xx, to a request with this method. Any unread part of the
     * previous body is skipped.
     *
     * @return a view that is valid until the next head is read; null if the stream ends between messages
     */
    public @Nullable ResponseHead readResponse(String requestMethod) throws IOException {
        responses.respondingTo(requestMethod);
        return readHead(responses, Role.SERVER) ? responses.head() : null;
    }

    /** Writes the body of the last head to {@code out} as it arrives, without chunk framing, and returns its length. */
    public long transferBody(OutputStream out) throws IOException {
        if (failure != null) {
            throw failure;
        }
        try {
            long total = 0;
            while (!body.isDone()) {
                total += transferPiece(out);
            }
            return total;
        } catch (RemoteProtocolException fault) {
            throw fail(fault);
        }
    }

    /** The trailers of the body that was last transferred. */
    public Headers trailers() {
        return trailers;
    }

    /** The rest of the input, for the new protocol after an upgrade or CONNECT. Do not use this reader afterwards. */
    public InputStream remainder() {
        return new Remainder(buffered, in);
    }

    private boolean readHead(StartLineParser parser, Role sender) throws IOException {
        transferBody(OutputStream.nullOutputStream());
        int length;
        // Through a ByteSource the parser keeps its own copy, so the head outlives the reading of its body.
        while ((length = parser.parse(ByteSource.ARRAY, buffered.array(), buffered.start(), buffered.end()))
                == HeadParser.PARTIAL) {
            if (!buffered.fill(in)) {
                if (parser.hasBegun()) {
                    throw fail(new Tolerance(sender).fault(Violation.INCOMPLETE_HEAD, buffered.size()));
                }
                return false;
            }
        }
        if (length == HeadParser.ERROR) {
            throw fail(parser.error());
        }
        buffered.consume(length);
        trailers = Headers.EMPTY;
        body = new BodyDecoder(config, sender);
        body.start(parser.head().bodyLength(), length);
        return true;
    }

    private int transferPiece(OutputStream out) throws IOException {
        buffered.consume(body.readFraming(ByteSource.ARRAY, buffered.array(), buffered.start(), buffered.end()));
        int count = (int) Math.min(body.dataRemaining(), buffered.size());
        if (count > 0) {
            body.dataTaken(count);
            byte[] bytes = buffered.array();
            int start = buffered.start();
            buffered.consume(count);
            out.write(bytes, start, count);
        } else if (body.isDone()) {
            trailers = Headers.copyOf(body.takeTrailers());
        } else if (!buffered.fill(in)) {
            body.endOfInput();
        }
        return count;
    }

    private RemoteProtocolException fail(RemoteProtocolException fault) {
        failure = fault;
        return fault;
    }
}
