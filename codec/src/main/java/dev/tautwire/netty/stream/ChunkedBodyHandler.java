package dev.tautwire.netty.stream;

import dev.tautwire.netty.Http1ServerCodec;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.stream.ChunkedInput;
import io.netty.handler.stream.ChunkedWriteHandler;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.PromiseNotifier;
import java.nio.channels.ClosedChannelException;
import java.util.ArrayList;
import java.util.List;

/**
 * A {@link ChunkedWriteHandler} that also writes a {@link ChunkedBody}, reading its source only while the channel is
 * writable. Add it after the codec and any compressor, and before the application's handler.
 *
 * <p>The write succeeds when the end of the message has been written. If the source fails, the write is cancelled or
 * the application closes first, the response is aborted as by {@link Http1ServerCodec#abortResponse}, so that the peer
 * cannot mistake a partial body for a complete one. The same applies to a plain {@link ChunkedInput}.
 */
public final class ChunkedBodyHandler extends ChunkedWriteHandler {
    /** The inputs that have not been written whole. Their promises' listeners may run late, or on another thread. */
    private final List<Write> writes = new ArrayList<>(1);

    /** From then on nothing more is sent, since the end of the message may be queued behind the input that failed. */
    private boolean aborted;

    /** Creates a handler for one channel. */
    public ChunkedBodyHandler() {}

    @Override
    public void write(ChannelHandlerContext ctx, Object msg, ChannelPromise promise) throws Exception {
        abortIfFailed(ctx);
        if (msg instanceof ChunkedBody body) {
            BodyTransfer transfer = new BodyTransfer(body, ctx.executor(), this::resumeTransfer);
            writeInput(ctx, transfer, promise.unvoid());
        } else if (msg instanceof ChunkedInput<?> input) {
            writeInput(ctx, input, promise.unvoid());
        } else if (aborted) {
            ReferenceCountUtil.release(msg);
            promise.tryFailure(new ClosedChannelException());
        } else {
            super.write(ctx, msg, promise);
        }
    }

    private void writeInput(ChannelHandlerContext ctx, ChunkedInput<?> input, ChannelPromise outcome) throws Exception {
        Write write = new Write(input, outcome);
        writes.add(write);
        super.write(ctx, input, outcome);
        outcome.addListener(done -> {
            if (ctx.executor().inEventLoop()) {
                settle(ctx, write);
            } else {
                ctx.executor().execute(() -> settle(ctx, write));
            }
        });
    }

    private void settle(ChannelHandlerContext ctx, Write write) {
        if (write.hasFailed() && write.input() instanceof BodyTransfer transfer) {
            transfer.close();
        }
        abortIfFailed(ctx);
        writes.remove(write);
    }

    @Override
    public void flush(ChannelHandlerContext ctx) throws Exception {
        abortIfFailed(ctx);
        if (aborted && ctx.channel().isActive()) {
            ctx.flush();
        } else {
            // On a closed channel this fails what is queued.
            super.flush(ctx);
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) throws Exception {
        abortIfFailed(ctx);
        if (aborted) {
            ctx.fireChannelWritabilityChanged();
        } else {
            super.channelWritabilityChanged(ctx);
        }
    }

    @Override
    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        if (!aborted && writes.stream().anyMatch(Write::isCutShort)) {
            abort(ctx).addListener(new PromiseNotifier<>(false, promise.unvoid()));
        } else {
            ctx.close(promise);
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) throws Exception {
        super.handlerRemoved(ctx);
        // In Netty 4.1.110 and 4.2.0 the superclass leaves its queued writes pending for ever.
        for (Write write : List.copyOf(writes)) {
            write.outcome().tryFailure(new ClosedChannelException());
        }
    }

    private void abortIfFailed(ChannelHandlerContext ctx) {
        if (!aborted && !writes.isEmpty() && writes.stream().anyMatch(Write::hasFailed)) {
            abort(ctx);
        }
    }

    private ChannelFuture abort(ChannelHandlerContext ctx) {
        aborted = true;
        return Http1ServerCodec.abortResponse(ctx.channel());
    }

    private record Write(ChunkedInput<?> input, ChannelPromise outcome) {
        boolean hasFailed() {
            return outcome.isDone() && !outcome.isSuccess();
        }

        boolean isCutShort() {
            try {
                return outcome.isDone() ? hasFailed() : !input.isEndOfInput();
            } catch (Exception unreadable) {
                return true;
            }
        }
    }
}
