package dev.tautwire.wire.body;

import dev.tautwire.scan.Words;
import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.internal.FaultAccess;
import dev.tautwire.wire.internal.HeadAccess;
import dev.tautwire.wire.internal.Tolerance;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a body incrementally, separating its data from chunk framing. It never reads or copies the data, so the
 * caller can slice it in place. It is reusable, and not thread-safe.
 *
 * <p>Call {@link #start}, then loop until {@link #isDone()}. If {@link #dataRemaining()} is positive, take up to that
 * many bytes and report them to {@link #dataTaken}. Otherwise call {@link #readFraming}. Invalid input throws
 * {@link RemoteProtocolException}, and the connection must then be closed.
 */
public final class BodyDecoder {
    private static final int DONE = 0;
    private static final int DATA = 1;
    private static final int DATA_CR = 2;
    private static final int DATA_LF = 3;
    private static final int SIZE_LINE = 4;
    private static final int TRAILERS = 5;

    private final Http1Config config;
    private final Role sender;
    private final Tolerance tolerance;
    private final ChunkLineParser sizeLine;

    // Read for each chunk, and so unboxed once.
    private final long maxBodySize;
    private final long maxChunkLength;
    private final int maxExtensionExcess;

    private int state = DONE;
    private long bodyLength;
    private long dataRemaining;
    private long dataSoFar;
    private long extensionsSoFar;
    private long offset;

    // Made on demand and dropped with the message: few have trailers, and an idle connection should hold nothing.
    private @Nullable HeadParser trailerParser;

    /** For bodies that {@code sender} sends. */
    public BodyDecoder(Http1Config config, Role sender) {
        this.config = config;
        this.sender = sender;
        this.tolerance = new Tolerance(sender);
        this.sizeLine = new ChunkLineParser(tolerance, config.maxChunkLineLength());
        this.maxBodySize = config.maxBodySize();
        this.maxChunkLength = config.maxChunkLength();
        this.maxExtensionExcess = config.maxChunkExtensionExcess();
    }

    /**
     * Starts a body.
     *
     * @param length the {@link Head#bodyLength()}
     * @param headLength how many bytes of the message came before, for the offsets in errors
     */
    public void start(long length, int headLength) {
        if (length < Head.UNTIL_CLOSE) {
            throw new IllegalArgumentException("not a body length: " + length);
        }
        bodyLength = length;
        offset = headLength;
        dataSoFar = 0;
        extensionsSoFar = 0;
        trailerParser = null;
        tolerance.reset(config);
        sizeLine.reset();
        dataRemaining = length == Head.UNTIL_CLOSE ? Long.MAX_VALUE : Math.max(length, 0);
        state = length == Head.CHUNKED ? SIZE_LINE : length == 0 ? DONE : DATA;
    }

    /** Whether the body has ended. */
    public boolean isDone() {
        return state == DONE;
    }

    boolean isInTrailers() {
        return state == TRAILERS;
    }

    /** How many of the next bytes are data: the rest of the body, or of the current chunk. */
    public long dataRemaining() {
        // A body without a length is cut at the limit, so that what is delivered does not depend on the reads.
        return bodyLength == Head.UNTIL_CLOSE && state == DATA ? Math.max(maxBodySize - dataSoFar, 1) : dataRemaining;
    }

    /** Reports data that the caller is about to take. */
    public void dataTaken(int count) {
        if (count <= 0 || count > dataRemaining()) {
            throw new IllegalArgumentException(count + " bytes taken of " + dataRemaining());
        }
        if (bodyLength == Head.UNTIL_CLOSE) {
            requireRoomFor(count);
        }
        dataSoFar += count;
        offset += count;
        dataRemaining -= count;
        if (dataRemaining == 0) {
            state = bodyLength == Head.CHUNKED ? DATA_CR : DONE;
        }
    }

    /**
     * Reads chunk lines and trailers, up to the next data or the end of the body. Trailers are consumed only when they
     * are whole, so bytes that were not consumed must be offered again.
     *
     * @return how many bytes were consumed
     */
    public <T> int readFraming(ByteSource<T> source, T buffer, int from, int to) {
        int index = from + readChunkLines(source, buffer, from, to);
        if (state == TRAILERS && index < to) {
            index += readTrailers(source, buffer, index, to);
        }
        return index - from;
    }

    /** As {@link #readFraming}, but stops before the trailers. */
    <T> int readChunkLines(ByteSource<T> source, T buffer, int from, int to) {
        int index = from;
        if (to - from >= Long.BYTES) {
            index += skipPlainFraming(source.getWord(buffer, from));
        } else if (state == DATA_CR && startsWithCrlf(source, buffer, from, to)) {
            // A sender that flushes each chunk ends its reads here.
            state = SIZE_LINE;
            offset += 2;
            index += 2;
        }
        while (index < to && isInFraming()) {
            acceptFraming(source.get(buffer, index++));
        }
        return index - from;
    }

    /**
     * Reports the end of the input, which completes a body that has no length.
     *
     * @throws RemoteProtocolException if any other body is still incomplete
     */
    public void endOfInput() {
        if (state != DONE && bodyLength != Head.UNTIL_CLOSE) {
            throw tolerance.fault(Violation.INCOMPLETE_BODY, offset);
        }
        state = DONE;
        dataRemaining = 0;
    }

    /** The leniencies that the body has needed. Ask before {@link #takeTrailers()}. */
    public Set<Leniency> leniencies() {
        if (trailerParser == null || trailerParser.leniencies().isEmpty()) {
            return tolerance.used();
        }
        Set<Leniency> all = EnumSet.copyOf(trailerParser.leniencies());
        all.addAll(tolerance.used());
        return all;
    }

    /** Removes and returns the trailers of a finished body, as immutable fields, or null if there are none. */
    public @Nullable Fields takeTrailers() {
        if (state != DONE || trailerParser == null) {
            return null;
        }
        Fields trailers = HeadAccess.get().trailers(trailerParser);
        trailerParser = null;
        return trailers.size() == 0 ? null : trailers.copy();
    }

    /** If the chunks so far have had nothing but sizes, which no configuration refuses, puts the other at this place. */
    boolean mirrorIfPlain(BodyDecoder other) {
        if (extensionsSoFar != 0
                || state == TRAILERS
                || state == DONE
                || sizeLine.hasBegun()
                || !tolerance.used().isEmpty()) {
            return false;
        }
        other.state = state;
        other.dataRemaining = dataRemaining;
        other.dataSoFar = dataSoFar;
        other.offset = offset;
        other.sizeLine.reset();
        return true;
    }

    private boolean isInFraming() {
        return state >= DATA_CR && state <= SIZE_LINE;
    }

    /** Takes all that lies before the next data if it is a bare size within this word, and returns its length or 0. */
    private int skipPlainFraming(long word) {
        int chunkEnd = state == DATA_CR && (char) word == Words.CRLF ? 2 : 0;
        if (chunkEnd == 0 && state != SIZE_LINE) {
            return 0;
        }
        int lineLength = sizeLine.acceptBareSize(word >>> (chunkEnd * Byte.SIZE));
        if (lineLength == 0) {
            return 0;
        }
        offset += chunkEnd + lineLength - 1;
        beginChunk();
        offset++;
        return chunkEnd + lineLength;
    }

    private static <T> boolean startsWithCrlf(ByteSource<T> source, T buffer, int from, int to) {
        return to - from >= 2 && source.get(buffer, from) == '\r' && source.get(buffer, from + 1) == '\n';
    }

    private void acceptFraming(byte b) {
        if (state == SIZE_LINE) {
            if (sizeLine.accept(b, offset)) {
                beginChunk();
            }
        } else if (b == (state == DATA_CR ? '\r' : '\n')) {
            state = state == DATA_CR ? DATA_LF : SIZE_LINE;
        } else {
            throw tolerance.fault(Violation.INVALID_CHUNK_END, offset);
        }
        offset++;
    }

    private void beginChunk() {
        long size = sizeLine.size();
        requireRoomFor(size);
        if (size > maxChunkLength) {
            throw tolerance.fault(Violation.INVALID_CHUNK_SIZE, offset);
        }
        extensionsSoFar += sizeLine.extensionLength();
        if (extensionsSoFar - dataSoFar > maxExtensionExcess) {
            throw tolerance.fault(Violation.CHUNK_EXTENSIONS_TOO_LARGE, offset);
        }
        sizeLine.reset();
        dataRemaining = size;
        state = size == 0 ? TRAILERS : DATA;
    }

    private void requireRoomFor(long count) {
        if (count > maxBodySize - dataSoFar) {
            throw tolerance.fault(Violation.BODY_TOO_LARGE, offset);
        }
    }

    private <T> int readTrailers(ByteSource<T> source, T buffer, int from, int to) {
        if (startsWithCrlf(source, buffer, from, to)) {
            trailerParser = null;
            state = DONE;
            return 2;
        }
        if (trailerParser == null) {
            trailerParser = HeadAccess.get().newTrailerParser(config, sender);
        }
        int length = trailerParser.parse(source, buffer, from, to);
        if (length == HeadParser.ERROR) {
            RemoteProtocolException fault = trailerParser.error();
            throw FaultAccess.naming(tolerance.fault(fault.kind(), offset + fault.offset()), fault.fieldName());
        }
        if (length == HeadParser.PARTIAL) {
            return 0;
        }
        state = DONE;
        return length;
    }
}
