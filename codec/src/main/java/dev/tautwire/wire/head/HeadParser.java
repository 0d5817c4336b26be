package dev.tautwire.wire.head;

import dev.tautwire.wire.ByteSource;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.internal.Tolerance;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An incremental parser for a head: a start line and headers. It records offsets, and allocates nothing once its tables
 * have grown. It is not thread-safe.
 *
 * <p>Pass {@code parse} everything received since the start of the head. If it returns {@link #PARTIAL}, call it again
 * with the same bytes and the new ones. The bytes may have moved; parsing resumes where it stopped. After a complete
 * head, the next call starts a new head. After {@link #ERROR}, call {@link #reset()} first.
 */
public abstract sealed class HeadParser permits StartLineParser, TrailerParser {
    /** More bytes are needed. */
    public static final int PARTIAL = -1;

    /** The head is malformed or too large; see {@link #error()}. */
    public static final int ERROR = -2;

    private static final byte[] NO_BYTES = {};
    private static final int MIN_WINDOW = 256;

    /** Room after the copied bytes, so that the scanners take their widest step up to the very end. */
    private static final int SLACK = 64;

    final Fields fields = new Fields();
    final Tolerance tolerance;
    final FieldLineParser fieldLines;
    Http1Config config;

    // What every head is checked against. A getter of the configuration takes several dependent loads.
    int maxStartLineLength;
    long maxBodySize;
    boolean validatesHost;
    boolean acceptsAnyMethod;

    private boolean underWay;

    /** How many bytes of the head that is under way have been offered. */
    private int seen;

    private @Nullable RemoteProtocolException error;

    // Input that is not an array is copied here, a window at a time.
    private byte[] copy = NO_BYTES;
    private int copied;
    private int window = MIN_WINDOW;

    HeadParser(Http1Config config, Role sender, boolean isHead) {
        this.tolerance = new Tolerance(sender);
        this.fieldLines = new FieldLineParser(fields, tolerance, isHead);
        configure(config);
    }

    private void configure(Http1Config newConfig) {
        config = Objects.requireNonNull(newConfig, "config");
        maxStartLineLength = config.maxStartLineLength();
        maxBodySize = config.maxBodySize();
        validatesHost = config.validateHost();
        acceptsAnyMethod = config.acceptedMethods().isEmpty();
        fieldLines.configure(config);
        tolerance.configure(config);
    }

    /**
     * Parses the head that begins at {@code from}. The result refers to the array, and does not copy it.
     *
     * @return the length of the head, {@link #PARTIAL} or {@link #ERROR}
     */
    public final int parse(byte[] bytes, int from, int to) {
        Objects.checkFromToIndex(from, to, bytes.length);
        copied = 0;
        return error != null ? ERROR : advance(bytes, from, to);
    }

    private int advance(byte[] bytes, int from, int to) {
        if (underWay) {
            requireNoFewer(to - from);
        } else {
            beginHead();
        }
        seen = to - from;
        fields.pointAt(bytes, from);
        try {
            int end = resume(bytes, from, to);
            underWay = end == PARTIAL;
            return underWay ? PARTIAL : end - from;
        } catch (RemoteProtocolException fault) {
            error = fault;
            return ERROR;
        }
    }

    /**
     * Parses the head that begins at the buffer's position, which does not move.
     *
     * @return the length of the head, {@link #PARTIAL} or {@link #ERROR}
     */
    @SuppressWarnings("ByteBufferBackingArray") // The offset is taken into account.
    public final int parse(ByteBuffer buffer) {
        if (buffer.hasArray()) {
            return parse(
                    buffer.array(), buffer.arrayOffset() + buffer.position(), buffer.arrayOffset() + buffer.limit());
        }
        return parse(ByteSource.BYTE_BUFFER, buffer, buffer.position(), buffer.limit());
    }

    /**
     * Parses the head that begins at {@code from} in any type of buffer. It copies the head and little of what follows,
     * and copies no byte twice.
     *
     * @return the length of the head, {@link #PARTIAL} or {@link #ERROR}
     */
    public final <T> int parse(ByteSource<T> source, T buffer, int from, int to) {
        if (error != null) {
            return ERROR;
        }
        if (underWay) {
            requireNoFewer(to - from);
        } else {
            copied = 0;
            seen = 0;
        }
        int result;
        do {
            copyMore(source, buffer, from, to - from);
            result = advance(copy, 0, copied);
        } while (result == PARTIAL && copied < to - from);
        if (result > 0) {
            // The next head is probably like this one.
            window = Math.max(MIN_WINDOW, result + result / 4);
        }
        return result;
    }

    private <T> void copyMore(ByteSource<T> source, T buffer, int from, int available) {
        // More has been seen than copied if the earlier bytes came in an array.
        int count = Math.min(available - copied, Math.max(window, seen));
        if (copied + count + SLACK > copy.length) {
            copy = Arrays.copyOf(copy, Math.max(copied + count, 2 * copied) + SLACK);
        }
        source.copy(buffer, from + copied, copy, copied, count);
        copied += count;
    }

    /**
     * The reason why {@code parse} returned {@link #ERROR}.
     *
     * @throws IllegalStateException if it did not
     */
    public final RemoteProtocolException error() {
        if (error == null) {
            throw new IllegalStateException("parsing has not failed");
        }
        return error;
    }

    /** The leniencies that the last head needed. */
    public final Set<Leniency> leniencies() {
        return tolerance.used();
    }

    /** Forgets a partial head or an error. */
    public final void reset() {
        underWay = false;
        if (error != null) {
            error = null;
        }
    }

    /** Resets the parser and changes its configuration, so that all connections of a thread can share it. */
    @SuppressWarnings("ReferenceEquality") // Only a short cut.
    public final void reset(Http1Config newConfig) {
        if (config != newConfig) {
            configure(newConfig);
        }
        reset();
    }

    private void requireNoFewer(int available) {
        if (available < seen) {
            throw new IllegalArgumentException(
                    "a partial head of " + seen + " bytes was resumed with " + available + "; reset() starts another");
        }
    }

    private void beginHead() {
        fields.clear();
        tolerance.reset();
        begin();
    }

    abstract void begin();

    /** Returns the index after the head or {@link #PARTIAL}, or throws {@link RemoteProtocolException}. */
    abstract int resume(byte[] bytes, int base, int to);
}
