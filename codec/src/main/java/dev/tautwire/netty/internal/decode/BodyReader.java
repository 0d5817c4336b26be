package dev.tautwire.netty.internal.decode;

import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyDecoder;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.internal.BodyAccess;
import dev.tautwire.wire.internal.Tolerance;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Cuts an incoming body into the pieces that the stock decoder emits, as slices of the input. */
public final class BodyReader {
    private final DecoderOptions options;
    private final Role sender;
    private final BodyDecoder decoder;
    private boolean chunked;
    private Set<Leniency> leniencies = Set.of();

    public BodyReader(DecoderOptions options, Role sender) {
        this.options = options;
        this.sender = sender;
        this.decoder = new BodyDecoder(options.config(), sender);
    }

    /**
     * Starts the body of this head.
     *
     * @throws RemoteProtocolException if it is chunked, and that is switched off
     */
    public void start(Head head, int headLength) {
        if (head.bodyLength() == Head.CHUNKED && !options.chunkedSupported()) {
            throw fault(Violation.UNSUPPORTED_TRANSFER_CODING);
        }
        chunked = head.bodyLength() == Head.CHUNKED;
        decoder.start(head.bodyLength(), headLength);
    }

    /** Starts a body whose length is not its head's to give. */
    public void start(long length, int headLength) {
        chunked = false;
        decoder.start(length, headLength);
    }

    /** The piece that ends the body, after {@link #read} has thrown this. */
    public HttpContent failedPiece(RemoteProtocolException fault) {
        return DecoderFailures.failedBody(fault, BodyAccess.get().isInTrailers(decoder), options.config());
    }

    /** Whether the body has a length, and exactly this much of it is left. */
    public boolean endsAfter(int bytes) {
        return !chunked && decoder.dataRemaining() == bytes;
    }

    /** Whether the last piece has been returned. */
    public boolean isDone() {
        return decoder.isDone();
    }

    /**
     * The next piece, which the caller owns; or null if more input is needed.
     *
     * @throws RemoteProtocolException if the body is malformed or too large
     */
    public @Nullable HttpContent read(ByteBuf in) {
        if (decoder.dataRemaining() == 0) {
            in.skipBytes(decoder.readFraming(ByteBufSource.INSTANCE, in, in.readerIndex(), in.writerIndex()));
            if (decoder.isDone()) {
                return endOfChunks();
            }
        }
        int wanted = (int) Math.min(decoder.dataRemaining(), options.config().maxPieceSize());
        int count = Math.min(wanted, in.readableBytes());
        if (count == 0 || (count < wanted && chunked && !options.allowPartialChunks())) {
            return null;
        }
        decoder.dataTaken(count);
        ByteBuf data = in.readRetainedSlice(count);
        return decoder.isDone()
                ? new DefaultLastHttpContent(data, options.trailersFactory())
                : new DefaultHttpContent(data);
    }

    /**
     * Reports the end of the input, which completes a body that has no length.
     *
     * @throws RemoteProtocolException if it cuts any other body short
     */
    public void endOfInput() {
        decoder.endOfInput();
    }

    /** Hands over the leniencies that the last finished body needed. */
    public Set<Leniency> takeLeniencies() {
        Set<Leniency> taken = leniencies;
        if (!taken.isEmpty()) {
            leniencies = Set.of();
        }
        return taken;
    }

    private LastHttpContent endOfChunks() {
        leniencies = decoder.leniencies();
        Fields trailers = decoder.takeTrailers();
        try {
            return trailers == null
                    ? LastHttpContent.EMPTY_LAST_CONTENT
                    : new DefaultLastHttpContent(Unpooled.EMPTY_BUFFER, options.trailers(trailers));
        } catch (IllegalArgumentException refusedByFactory) {
            throw fault(Violation.INVALID_FIELD_VALUE);
        }
    }

    private RemoteProtocolException fault(Violation kind) {
        return new Tolerance(sender).fault(kind, -1);
    }
}
