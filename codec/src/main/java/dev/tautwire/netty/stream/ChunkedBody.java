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
 * A streamed body, including its {@code LastHttpContent}. Write it after the {@code HttpResponse} or
 * {@code HttpRequest}, in a pipeline that has a {@link ChunkedBodyHandler}.
 *
 * <pre>{@code
 * ctx.write(head);
 * ctx.writeAndFlush(ChunkedBody.from(digestStream, executor)
 *         .trailers(fields -> fields.set("Checksum", hex(digest.digest()))));
 * }</pre>
 *
 * <p>The message's headers decide the framing, and trailers are sent only if it is chunked. A body is reference counted
 * like a buffer: write it once, or {@link #release()} it. Either way, its source is closed exactly once.
 */
public final class ChunkedBody extends AbstractReferenceCounted {
    private final BodySource source;
    private Consumer<HttpHeaders> trailers = fields -> {};

    private ChunkedBody(BodySource source) {
        this.source = source;
    }

    /**
     * Streams an input that never blocks, reading it on the event loop. An input that has no data yet must return null,
     * and call {@link ChunkedBodyHandler#resumeTransfer()} when it has some.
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
     * ends early, the stream is closed even during a read, because closing is what wakes a blocked read.
     */
    public static ChunkedBody from(InputStream stream, Executor executor) {
        return offloaded(new StreamSource(requireNonNull(stream, "stream")), executor);
    }

    private static ChunkedBody offloaded(BodySource source, Executor executor) {
        return new ChunkedBody(new OffloadedSource(source, requireNonNull(executor, "executor")));
    }

    /**
     * Sets a callback that adds trailers. It runs on the event loop after the source has ended, so it can add a
     * checksum of the body, for example. If it throws, the transfer fails.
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
