package dev.tautwire.netty.internal.client;

import dev.tautwire.netty.internal.channel.NextHop;
import dev.tautwire.netty.internal.channel.Pipelines;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpRequestEncoder;

/**
 * An inert handler before the client codec, present only while a request offers another protocol. Netty's WebSocket
 * handshaker looks for the stock encoder's class when its request has been written.
 */
final class EncoderMarker extends HttpRequestEncoder {
    private final ChannelHandlerContext codec;

    private EncoderMarker(ChannelHandlerContext codec) {
        this.codec = codec;
    }

    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups, but the codec may be on one.
    static EncoderMarker placeBefore(ChannelHandlerContext codec) {
        EncoderMarker marker = new EncoderMarker(codec);
        codec.pipeline().addBefore(NextHop.ofWrites(codec), codec.name(), null, marker);
        return marker;
    }

    /** The handshaker is content with an emptied stock codec, or with any other encoder. */
    static boolean isNeededIn(ChannelPipeline pipeline) {
        return pipeline.get(HttpClientCodec.class) == null && pipeline.get(HttpRequestEncoder.class) == null;
    }

    void withdraw() {
        Pipelines.removeIfPresent(codec.pipeline(), this);
    }

    /** The codec has been removed. */
    void followCodec() {
        Pipelines.removeLater(codec, this::withdraw);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        ctx.write(message, promise);
    }
}
