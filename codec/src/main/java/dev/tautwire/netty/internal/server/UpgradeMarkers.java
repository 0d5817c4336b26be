package dev.tautwire.netty.internal.server;

import dev.tautwire.netty.internal.channel.EndDetour;
import dev.tautwire.netty.internal.channel.NextHop;
import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.channel.CombinedChannelDuplexHandler;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.WebSocketFrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketFrameEncoder;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Two inert handlers around the server codec, present only while a request offers an upgrade.
 *
 * <p>Netty's WebSocket handshaker finds the HTTP codec by its stock classes, one of which is final. It replaces the
 * decoder marker with its own decoder, and removes the encoder marker once the 101 is out, which removes the codec.
 */
public final class UpgradeMarkers {
    private final ChannelHandlerContext codec;
    private final ChannelHandler encoder = new EncoderMarker();
    private final ChannelHandler decoder = new DecoderMarker();
    private volatile boolean withdrawn;

    UpgradeMarkers(ChannelHandlerContext codec) {
        this.codec = codec;
        codec.pipeline()
                .addBefore(NextHop.ofWrites(codec), codec.name(), null, encoder)
                .addAfter(NextHop.ofReads(codec), codec.name(), null, decoder);
    }

    /** The handshaker is content with an emptied stock codec, whose removal also removes ours. */
    static boolean areNeededIn(ChannelPipeline pipeline) {
        return pipeline.get(HttpServerCodec.class) == null;
    }

    /** Takes the markers out, and leaves the codec alone. */
    void withdraw() {
        withdrawn = true;
        Pipelines.removeIfPresent(codec.pipeline(), encoder);
        Pipelines.removeIfPresent(codec.pipeline(), decoder);
    }

    /** Call as the codec is removed. It points at the decoder marker, which leaves later. */
    public static void codecRemoved(ChannelHandlerContext codec) {
        Pipelines.moveToFront(codec.pipeline().context(DecoderMarker.class));
    }

    /** The codec has been removed, and has handed its input on. */
    void followCodec() {
        Pipelines.removeLater(codec, this::withdraw);
    }

    /** Anyone else who removes a marker does not mean the codec. */
    private boolean isHandshaking() {
        return codec.pipeline().context(decoder) == null && codec.pipeline().get(WebSocketFrameEncoder.class) != null;
    }

    /**
     * The stock codec gets its frame decoder in front, so a handler added right behind the codec sees frames, as the
     * compression handler of Reactor Netty must. Ours may have come to stand behind such a handler. The end of the
     * request does not pass the frame decoder either.
     */
    private void moveFrameDecoderUp() {
        ChannelPipeline pipeline = codec.pipeline();
        ChannelHandlerContext frames = pipeline.context(WebSocketFrameDecoder.class);
        if (frames == null) {
            return;
        }
        List<String> names = pipeline.names();
        if (names.indexOf(frames.name()) > names.indexOf(codec.name()) + 1) {
            // A pipeline refuses to take the same handler twice, but not a new wrapper around it.
            WebSocketFrameDecoder moved = pipeline.remove(WebSocketFrameDecoder.class);
            pipeline.addAfter(
                    frames.executor(),
                    codec.name(),
                    frames.name(),
                    new CombinedChannelDuplexHandler<>(moved, new ChannelOutboundHandlerAdapter()));
        }
        EndDetour.place(frames.executor(), codec, EndDetour.removedBehind(pipeline.context(frames.name())));
    }

    private final class EncoderMarker extends HttpResponseEncoder {
        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            ctx.write(message, promise);
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            if (!withdrawn && !codec.isRemoved() && isHandshaking()) {
                moveFrameDecoderUp();
                Pipelines.removeIfPresent(codec);
            }
        }
    }

    private static final class DecoderMarker extends HttpRequestDecoder {
        /** Not from the start, since the constructor of a decoder refuses that. */
        private final boolean sharable;

        private final AtomicBoolean released = new AtomicBoolean();

        DecoderMarker() {
            sharable = true;
        }

        @Override
        public boolean isSharable() {
            return sharable;
        }

        /** A marker that has moved is removed twice, and the superclass has one buffer to release. */
        @Override
        protected void handlerRemoved0(ChannelHandlerContext ctx) throws Exception {
            if (!released.getAndSet(true)) {
                super.handlerRemoved0(ctx);
            }
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            ctx.fireChannelRead(message);
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext ctx) {
            ctx.fireChannelReadComplete();
        }
    }
}
