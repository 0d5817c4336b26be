package dev.tautwire.netty.stream;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a blocking source off the event loop. A read that finds nothing ready starts one on the executor, whose result
 * comes back to the loop and resumes the transfer. All state belongs to the loop, and at most one piece waits here.
 */
final class OffloadedSource implements BodySource {
    private final BodySource blocking;
    private final Executor executor;
    private @Nullable EventExecutor loop;
    private Runnable resume = () -> {};

    private @Nullable ByteBuf ready;
    private @Nullable Throwable failure;
    private boolean reading;
    private boolean askedWhileReading;
    private boolean ended;
    private volatile boolean closed;

    OffloadedSource(BodySource blocking, Executor executor) {
        this.blocking = blocking;
        this.executor = executor;
    }

    @Override
    public void attach(EventExecutor loop, Runnable resume) {
        this.loop = loop;
        this.resume = resume;
    }

    @Override
    public @Nullable ByteBuf read(ByteBufAllocator allocator) throws Exception {
        if (failure != null) {
            throw failure instanceof Exception e ? e : new ExecutionException(failure);
        }
        ByteBuf piece = ready;
        ready = null;
        askedWhileReading = reading;
        if (piece == null && !reading && !ended) {
            reading = true;
            executor.execute(() -> readOnExecutor(allocator));
        }
        return piece;
    }

    private void readOnExecutor(ByteBufAllocator allocator) {
        if (closed) {
            return;
        }
        try {
            ByteBuf piece = blocking.read(allocator);
            handToLoop(piece, piece == null && blocking.hasEnded(), null);
        } catch (Throwable cause) {
            handToLoop(null, false, cause);
        }
    }

    private void handToLoop(@Nullable ByteBuf piece, boolean atEnd, @Nullable Throwable cause) {
        try {
            requireNonNull(loop).execute(() -> readFinished(piece, atEnd, cause));
        } catch (RejectedExecutionException loopShutDown) {
            ReferenceCountUtil.release(piece);
        }
    }

    private void readFinished(@Nullable ByteBuf piece, boolean atEnd, @Nullable Throwable cause) {
        if (closed) {
            ReferenceCountUtil.release(piece);
            return;
        }
        reading = false;
        ready = piece;
        ended = atEnd;
        failure = cause;
        // A source with nothing yet resumes the transfer itself, and may have done so during the read.
        if (piece != null || atEnd || cause != null || askedWhileReading) {
            resume.run();
        }
    }

    @Override
    public boolean hasEnded() {
        return ended;
    }

    @Override
    public void close() {
        closed = true;
        ReferenceCountUtil.release(ready);
        ready = null;
        try {
            executor.execute(blocking::closeOrLog);
        } catch (RejectedExecutionException fullOrShutDown) {
            GlobalEventExecutor.INSTANCE.execute(blocking::closeOrLog);
        }
    }
}
