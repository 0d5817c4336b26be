package dev.tautwire.netty.stream;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.stream.ChunkedInput;
import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One {@link ChunkedBody} on its way out, in the form that {@code ChunkedWriteHandler} pulls from. */
final class BodyTransfer implements ChunkedInput<HttpContent> {
    /** {@code ChunkedWriteHandler} pulls until the channel is full, which behind a fast peer is never. */
    private static final int PIECES_PER_TURN = 64;

    private final ChunkedBody body;
    private final EventExecutor loop;
    private final Runnable resume;
    private int piecesThisTurn;
    private long bytesRead;
    private boolean lastRead;
    private boolean closed;

    BodyTransfer(ChunkedBody body, EventExecutor loop, Runnable resume) {
        this.body = body;
        this.loop = loop;
        this.resume = resume;
        body.source().attach(loop, resume);
    }

    @Override
    public @Nullable HttpContent readChunk(ByteBufAllocator allocator) throws Exception {
        if (closed || lastRead || piecesThisTurn == PIECES_PER_TURN) {
            return null;
        }
        ByteBuf piece = body.source().read(allocator);
        if (piece == null) {
            return body.source().hasEnded() ? last() : null;
        }
        bytesRead += piece.readableBytes();
        if (++piecesThisTurn == PIECES_PER_TURN) {
            // Unlike a plain task, a scheduled one waits until the loop has polled its sockets.
            loop.schedule(this::nextTurn, 0, TimeUnit.NANOSECONDS);
        }
        return new DefaultHttpContent(piece);
    }

    @Override
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public @Nullable HttpContent readChunk(ChannelHandlerContext ctx) throws Exception {
        return readChunk(ctx.alloc());
    }

    private void nextTurn() {
        piecesThisTurn = 0;
        if (!closed) {
            resume.run();
        }
    }

    private LastHttpContent last() {
        LastHttpContent last = new DefaultLastHttpContent(Unpooled.EMPTY_BUFFER);
        body.fillTrailers(last.trailingHeaders());
        lastRead = true;
        return last;
    }

    @Override
    public boolean isEndOfInput() {
        return lastRead;
    }

    @Override
    public long length() {
        return lastRead ? bytesRead : -1;
    }

    @Override
    public long progress() {
        return bytesRead;
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            body.release();
        }
    }
}
