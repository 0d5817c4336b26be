package dev.tautwire.netty.internal.decode;

import dev.tautwire.connection.internal.Policy;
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

/** Cuts an incoming body into the pieces that the stock decoder emits, as slices of the input, or merges its chunks. */
public final class BodyReader {
    private final DecoderOptions options;
    private final Role sender;
    private final BodyDecoder decoder;
    private final int maxPieceSize;
    private final boolean mergesChunks;
    private long declaredLength;
    private Set<Leniency> leniencies = Set.of();

    /** Found while merging, and thrown once the data before it has been delivered. Its bytes are left unread. */
    private @Nullable RemoteProtocolException faultAhead;

    public BodyReader(DecoderOptions options, Policy policy, Role sender) {
        this.options = options;
        this.sender = sender;
        this.decoder = new BodyDecoder(options.config(), sender);
        this.maxPieceSize = options.config().maxPieceSize();
        this.mergesChunks = policy.mergesChunks;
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
        start(head.bodyLength(), headLength);
    }

    /** Starts a body whose length is not its head's to give. */
    public void start(long length, int headLength) {
        declaredLength = length;
        faultAhead = null;
        decoder.start(length, headLength);
    }

    /** The piece that ends the body, after {@link #read} has thrown this. */
    public HttpContent failedPiece(RemoteProtocolException fault) {
        return DecoderFailures.failedBody(fault, BodyAccess.get().isInTrailers(decoder), options.config());
    }

    /** Whether the body has a length, and exactly this much of it is left. */
    public boolean endsAfter(int bytes) {
        return !isChunked() && decoder.dataRemaining() == bytes;
    }

    private boolean isChunked() {
        return declaredLength == Head.CHUNKED;
    }

    public boolean isDelimitedByClose() {
        return declaredLength == Head.UNTIL_CLOSE;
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
            if (faultAhead != null) {
                throw faultAhead;
            }
            in.skipBytes(decoder.readFraming(ByteBufSource.INSTANCE, in, in.readerIndex(), in.writerIndex()));
            if (decoder.isDone()) {
                return endOfChunks();
            }
        }
        int count = available(in);
        if (count == 0) {
            return null;
        }
        decoder.dataTaken(count);
        ByteBuf data = mergesChunks && isChunked() ? readMerged(in, count) : in.readRetainedSlice(count);
        return decoder.isDone()
                ? new DefaultLastHttpContent(data, options.trailersFactory())
                : new DefaultHttpContent(data);
    }

    /** How many of the next bytes make a piece. */
    private int available(ByteBuf in) {
        int wanted = (int) Math.min(decoder.dataRemaining(), maxPieceSize);
        int count = Math.min(wanted, in.readableBytes());
        return count < wanted && isChunked() && !options.allowPartialChunks() ? 0 : count;
    }

    /** This much data, and the chunks behind it that fit. They are copied, since others may hold the input too. */
    private ByteBuf readMerged(ByteBuf in, int first) {
        int start = in.readerIndex();
        int next = takeNextChunk(in.skipBytes(first), maxPieceSize - first);
        if (next == 0) {
            return in.retainedSlice(start, first);
        }
        ByteBuf merged = in.alloc().buffer(Math.min(first + in.readableBytes(), maxPieceSize));
        merged.writeBytes(in, start, first);
        do {
            merged.writeBytes(in, next);
            next = takeNextChunk(in, maxPieceSize - merged.writerIndex());
        } while (next > 0);
        return merged;
    }

    /** Moves on to the next chunk's data. Returns how much of it has arrived, or 0 if that needs more room. */
    private int takeNextChunk(ByteBuf in, int room) {
        try {
            in.skipBytes(BodyAccess.get()
                    .readChunkLines(decoder, ByteBufSource.INSTANCE, in, in.readerIndex(), in.writerIndex()));
        } catch (RemoteProtocolException fault) {
            faultAhead = fault;
            return 0;
        }
        int count = available(in);
        if (count == 0 || count > room) {
            return 0;
        }
        decoder.dataTaken(count);
        return count;
    }

    /**
     * Reports the end of the input, which completes a body that has no length.
     *
     * @throws RemoteProtocolException if it cuts any other body short
     */
    public void endOfInput() {
        decoder.endOfInput();
    }

    /** See {@link BodyAccess#mirrorIfPlain}. */
    public boolean mirrorIfPlain(BodyDecoder other) {
        return BodyAccess.get().mirrorIfPlain(decoder, other);
    }

    /** The leniencies that an unfinished body has needed so far. */
    public Set<Leniency> leniencies() {
        return decoder.leniencies();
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
