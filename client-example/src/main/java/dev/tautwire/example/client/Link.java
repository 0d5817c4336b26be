package dev.tautwire.example.client;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.stream.ChunkedBody;
import dev.tautwire.netty.stream.ChunkedBodyHandler;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpObject;
import io.netty.util.ReferenceCountUtil;
import java.io.InputStream;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One connection, for a thread that may block on its output. The socket is read only when that thread has taken all
 * that came before, so a download of any size needs little memory.
 */
final class Link {
    private final Http1ClientCodec codec = new Http1ClientCodec();
    /** Messages and errors, in the order in which they happened. */
    private final BlockingQueue<Object> inbox = new LinkedBlockingQueue<>();

    private final CompletableFuture<@Nullable Void> removed = new CompletableFuture<>();
    private final Channel channel;
    private final Executor fileReaders;

    Link(Channel channel, Executor fileReaders) {
        this.channel = channel;
        this.fileReaders = fileReaders;
        channel.pipeline().addLast(codec, new ChunkedBodyHandler(), new Receiver());
    }

    /** If the write fails, so does {@link #poll}. A close is reported there in its turn, after any response. */
    ChannelFuture send(Object message) {
        return channel.writeAndFlush(message).addListener(written -> {
            if (!written.isSuccess() && !(written.cause() instanceof ClosedChannelException)) {
                inbox.add(written.cause());
            }
        });
    }

    ChannelFuture sendBody(InputStream body) {
        return send(ChunkedBody.from(body, fileReaders));
    }

    /** The next part of a response, which the caller releases; null if none comes in time. */
    @Nullable
    HttpObject poll(long nanos) throws Failure, InterruptedException {
        if (inbox.isEmpty()) {
            channel.read();
        }
        Object next = inbox.poll(nanos, TimeUnit.NANOSECONDS);
        if (next instanceof Throwable error) {
            throw Failure.of(error);
        }
        return (HttpObject) next;
    }

    boolean isReusable() {
        // With a read pending, an idle connection notices that the server has closed it.
        channel.read();
        return channel.eventLoop()
                        .submit(codec::isReusable)
                        .syncUninterruptibly()
                        .getNow()
                && inbox.isEmpty();
    }

    void close() {
        channel.close();
        // The handlers go last of all, so nothing can arrive after this.
        removed.thenRun(() -> inbox.forEach(ReferenceCountUtil::release));
    }

    private final class Receiver extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            inbox.add(message);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable error) {
            inbox.add(error);
        }

        @Override
        public void channelInactive(ChannelHandlerContext ctx) {
            inbox.add(new ClosedChannelException());
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            removed.complete(null);
        }
    }
}
