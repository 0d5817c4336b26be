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
    private final Channel channel = new SocketlessChannel(this::transmit);
    private final ChannelPipeline pipeline = channel.pipeline();
    private @Nullable StringBuilder recording;
    private int flushedBytes;

    private Rig() {
        loop.register(channel).syncUninterruptibly();
    }

    /** Output ends at the head of the pipeline, so that little but the handlers is timed. */
    static Rig direct(ChannelHandler... handlers) {
        Rig rig = new Rig();
        rig.pipeline.addLast(rig.new Sink()).addLast(handlers);
        return rig;
    }

    /** Output also passes the channel's outbound buffer, which has a cost for each write. */
    static Rig buffered(ChannelHandler... handlers) {
        Rig rig = new Rig();
        rig.pipeline.addLast(handlers);
        return rig;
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
        String output = record(action);
        Checks.equal("open state of the channel", true, channel.isOpen());
        return output;
    }

    /** The same for an action that must close the channel. */
    String lastOutputOf(Runnable action) {
        String output = record(action);
        Checks.equal("registration of the channel", false, channel.isRegistered());
        return output;
    }

    private String record(Runnable action) {
        StringBuilder output = new StringBuilder();
        recording = output;
        flushedBytes = 0;
        action.run();
        recording = null;
        return output.substring(0, flushedBytes);
    }

    private void transmit(ByteBuf bytes) {
        if (recording != null) {
            flushedBytes = recording.append(bytes.toString(ISO_8859_1)).length();
        }
    }

    @Override
    public void close() {
        channel.close();
        loop.runDeferredWork();
    }

    /** Stands where the socket would: releases output and completes its promise. */
    private final class Sink extends ChannelOutboundHandlerAdapter {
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
