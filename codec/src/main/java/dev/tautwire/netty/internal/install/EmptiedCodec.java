package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPipelineException;
import io.netty.channel.CombinedChannelDuplexHandler;
import io.netty.util.ReferenceCountUtil;

/**
 * A stock codec that stays in its pipeline and does no work. Use it on that codec's executor.
 *
 * <p>A pipeline tells nobody else that a handler was removed. But a decoder releases its buffer then, so the stock
 * decoder is left holding an empty one that reports its release. HTTP objects pass that decoder untouched; it must be
 * removed before bytes reach it, and from then on {@link #isRemoved} has to be asked.
 */
final class EmptiedCodec {
    private enum State {
        WORKING,
        /** The encoder is gone, and the decoder holds the buffer. */
        WATCHED,
        EMPTY
    }

    private final ChannelHandlerContext context;
    private final CombinedChannelDuplexHandler<?, ?> codec;
    private State state = State.WORKING;
    private Runnable onRemoval = () -> {};

    EmptiedCodec(ChannelHandlerContext context) {
        this.context = context;
        this.codec = (CombinedChannelDuplexHandler<?, ?>) context.handler();
    }

    ChannelHandlerContext context() {
        return context;
    }

    boolean isRemoved() {
        return context.isRemoved();
    }

    void onRemoval(Runnable listener) {
        onRemoval = listener;
    }

    /**
     * Stops the codec, and returns the start of a line that it had buffered. Does nothing if it has been stopped, or has
     * yet to hear that it is in a pipeline.
     */
    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups, but the codec may be on one.
    ByteBuf stop() {
        if (state != State.WORKING || isRemoved() || !removeEncoder()) {
            return Unpooled.EMPTY_BUFFER;
        }
        ChannelPipeline pipeline = context.pipeline();
        // Only without auto-read does the decoder ask for input.
        Muffler ahead = context.channel().config().isAutoRead() ? null : new Muffler();
        Muffler behind = new Muffler();
        pipeline.addAfter(Pipelines.executorOf(context), context.name(), null, behind);
        if (ahead != null) {
            pipeline.addBefore(Pipelines.executorOf(context), context.name(), null, ahead);
        }
        try {
            plantBuffer();
        } catch (Exception failure) {
            throw new ChannelPipelineException("could not take over from the stock codec", failure);
        } finally {
            if (ahead != null) {
                Pipelines.removeIfPresent(pipeline, ahead);
            }
            Pipelines.removeIfPresent(pipeline, behind);
        }
        return behind.caught;
    }

    private boolean removeEncoder() {
        try {
            codec.removeOutboundHandler();
            return true;
        } catch (IllegalStateException notAddedYet) {
            return false;
        }
    }

    /** A decoder keeps a buffer only while it is readable, so it gets one byte, which is then taken away. */
    private void plantBuffer() throws Exception {
        ByteBuf planted = new ReportingBuffer().writeByte('G');
        codec.channelRead(context, planted);
        if (planted.refCnt() == 0) {
            // The byte was appended to what the decoder held already, and comes back with that.
            removeDecoder();
            return;
        }
        planted.skipBytes(1);
        state = State.WATCHED;
        // With auto-read off, the decoder would ask for more input at the end of the next read.
        codec.channelReadComplete(context);
    }

    /** Lets bytes pass. */
    void removeDecoder() {
        if (state != State.EMPTY) {
            state = State.EMPTY;
            codec.removeInboundHandler();
        }
    }

    /** The decoder also releases its buffer when the input ends. */
    private void bufferReleased() {
        if (state == State.WATCHED && context.pipeline().context(codec) == null) {
            state = State.EMPTY;
            onRemoval.run();
        }
    }

    private final class ReportingBuffer extends UnpooledHeapByteBuf {
        ReportingBuffer() {
            super(UnpooledByteBufAllocator.DEFAULT, 1, 1);
        }

        @Override
        protected void deallocate() {
            super.deallocate();
            bufferReleased();
        }
    }

    /** Keeps what the stock codec does while it is being stopped from the rest of the pipeline. */
    private static final class Muffler extends ChannelDuplexHandler {
        ByteBuf caught = Unpooled.EMPTY_BUFFER;

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof ByteBuf withPlantedByte) {
                caught = withPlantedByte.writerIndex(withPlantedByte.writerIndex() - 1);
            } else {
                // The byte was taken for part of a body, whose rest our codec would take for a new message.
                ReferenceCountUtil.release(message);
                ctx.fireExceptionCaught(new IllegalStateException("install was called in the middle of a message"));
                ctx.close();
            }
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext ctx) {}

        @Override
        public void read(ChannelHandlerContext ctx) {}
    }
}
