package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.ConnectionPhase;
import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.netty.Http1ServerCodec;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import org.jspecify.annotations.Nullable;

/** The stock handlers of one end of a connection, and ours. */
@SuppressWarnings("ImmutableEnumChecker")
enum Side {
    SERVER(
            new Swap(HttpServerCodec.class, Http1ServerCodec.class),
            new Swap(HttpRequestDecoder.class, Http1RequestDecoder.class),
            new Swap(HttpResponseEncoder.class, Http1ResponseEncoder.class)),
    CLIENT(
            new Swap(HttpClientCodec.class, Http1ClientCodec.class),
            new Swap(HttpResponseDecoder.class, Http1ResponseDecoder.class),
            new Swap(HttpRequestEncoder.class, Http1RequestEncoder.class));

    /** A stock class and its counterpart. */
    record Swap(Class<? extends ChannelHandler> stock, Class<? extends ChannelHandler> ours) {
        /** A subclass is not found: it has behaviour of its own, which ours would lose. */
        @Nullable
        ChannelHandlerContext findStock(ChannelPipeline pipeline) {
            ChannelHandlerContext found = pipeline.context(stock);
            return found != null && found.handler().getClass() == stock ? found : null;
        }
    }

    final Swap codec;
    final Swap decoder;
    final Swap encoder;

    Side(Swap codec, Swap decoder, Swap encoder) {
        this.codec = codec;
        this.decoder = decoder;
        this.encoder = encoder;
    }

    /** Whether a server codec of ours only passes bytes through. */
    static boolean hasSwitched(ChannelHandler codec) {
        return codec instanceof Http1ServerCodec server && server.phase() == ConnectionPhase.SWITCHED;
    }

    /** Whether a codec of ours has no exchange under way. */
    static boolean isIdle(ChannelHandler codec) {
        return codec instanceof Http1ServerCodec server
                ? server.phase() == ConnectionPhase.IDLE
                : ((Http1ClientCodec) codec).isReusable();
    }
}
