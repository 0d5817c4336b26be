package dev.tautwire.perf.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import org.jspecify.annotations.Nullable;

/** A pipeline on the current {@link BenchmarkLoop}, fed as a transport feeds one. Every codec gets the same. */
final class Rig implements AutoCloseable {
    /** What Netty's transports allocate for a read until they have seen larger ones. */
    private static final int READ_BUFFER_BYTES = 2048;

    private final BenchmarkLoop loop = BenchmarkLoop.current();
    private final Channel channel = new SocketlessChannel();
    private final ChannelPipeline pipeline = channel.pipeline();
    private final Sink sink = new Sink();

    Rig(ChannelHandler... handlers) {
        loop.register(channel).syncUninterruptibly();
        pipeline.addLast(sink).addLast(handlers);
    }

    Channel channel() {
        return channel;
    }

    /** Delivers each read in its own direct buffer from the default allocator. */
    void receive(byte[][] reads) {
        for (byte[] read : reads) {
            ByteBuf buffer = ByteBufAllocator.DEFAULT.directBuffer(Math.max(read.length, READ_BUFFER_BYTES));
            pipeline.fireChannelRead(buffer.writeBytes(read));
            pipeline.fireChannelReadComplete();
            loop.runDeferredWork();
        }
    }

    void send(Object message) {
        pipeline.writeAndFlush(message);
        loop.runDeferredWork();
    }

    /** What the action wrote and flushed, as Latin-1. */
    String outputOf(Runnable action) {
        StringBuilder output = new StringBuilder();
        sink.recording = output;
        sink.flushedBytes = 0;
        action.run();
        sink.recording = null;
        Checks.equal("open state of the channel", true, channel.isOpen());
        return output.substring(0, sink.flushedBytes);
    }

    @Override
    public void close() {
        channel.close();
        loop.runDeferredWork();
    }

    /** Stands where the socket would: releases output and completes its promise. */
    private static final class Sink extends ChannelOutboundHandlerAdapter {
        private @Nullable StringBuilder recording;
        private int flushedBytes;

        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            ByteBuf bytes = (ByteBuf) message;
            if (recording != null) {
                recording.append(bytes.toString(ISO_8859_1));
            }
            bytes.release();
            promise.trySuccess();
        }

        @Override
        public void flush(ChannelHandlerContext ctx) {
            if (recording != null) {
                flushedBytes = recording.length();
            }
        }
    }
}
