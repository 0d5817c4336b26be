package dev.tautwire.netty.stream;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.stream.ChunkedInput;
import io.netty.util.AbstractReferenceCounted;
import java.io.InputStream;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * The whole body of a message, end included, to be written after the head through a {@link ChunkedBodyHandler}.
 *
 * <pre>{@code
 * ctx.write(head);
 * ctx.writeAndFlush(ChunkedBody.from(digestStream, executor)
 *         .trailers(fields -> fields.set("Checksum", hex(digest.digest()))));
 * }</pre>
 *
 * <p>The head decides the framing; trailers are sent only if that is chunked. A body owns its source and is owned like
 * a buffer: write it once, or {@link #release()} it. Either way the source is closed, once.
 */
public final class ChunkedBody extends AbstractReferenceCounted {
    private final BodySource source;
    private Consumer<HttpHeaders> trailers = fields -> {};

    private ChunkedBody(BodySource source) {
        this.source = source;
    }

    /**
     * Streams an input that never blocks; it is read on the event loop. If it has nothing yet it returns null, and
     * calls {@link ChunkedBodyHandler#resumeTransfer()} when it has.
     */
    public static ChunkedBody from(ChunkedInput<ByteBuf> input) {
        return new ChunkedBody(new DirectSource(requireNonNull(input, "input")));
    }

    /**
     * Streams an input that may block, such as a {@code ChunkedFile}. It is read and closed as by
     * {@link #from(InputStream, Executor)}.
     */
    public static ChunkedBody from(ChunkedInput<ByteBuf> input, Executor executor) {
        return offloaded(new DirectSource(requireNonNull(input, "input")), executor);
    }

    /**
     * Streams an {@code InputStream}, which is read and closed on {@code executor}, one read at a time. If the transfer
     * is cut short, the stream is closed without waiting for a read in progress: that is what wakes a blocked one.
     */
    public static ChunkedBody from(InputStream stream, Executor executor) {
        return offloaded(new StreamSource(requireNonNull(stream, "stream")), executor);
    }

    private static ChunkedBody offloaded(BodySource source, Executor executor) {
        return new ChunkedBody(new OffloadedSource(source, requireNonNull(executor, "executor")));
    }

    /**
     * Sets what fills in the trailers. It runs on the event loop after the source has ended, so it can report on all
     * that was read. If it throws, the transfer fails.
     *
     * @return this body
     */
    public ChunkedBody trailers(Consumer<HttpHeaders> trailers) {
        this.trailers = requireNonNull(trailers, "trailers");
        return this;
    }

    BodySource source() {
        return source;
    }

    void fillTrailers(HttpHeaders fields) {
        trailers.accept(fields);
    }

    @Override
    public ChunkedBody touch(Object hint) {
        return this;
    }

    @Override
    protected void deallocate() {
        source.closeOrLog();
    }
}
