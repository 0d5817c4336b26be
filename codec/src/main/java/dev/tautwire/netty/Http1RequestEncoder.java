package dev.tautwire.netty;

import dev.tautwire.netty.internal.NettyJars;
import dev.tautwire.netty.internal.client.ClientConnection;
import dev.tautwire.netty.internal.client.RequestWriter;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpRequestEncoder;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The outbound half of {@link Http1ClientCodec}, in place of {@link HttpRequestEncoder}. It extends that class only so
 * that Netty's handlers find it. With an {@link Http1ResponseDecoder} in the same pipeline, the two behave as the codec
 * does.
 */
public final class Http1RequestEncoder extends HttpRequestEncoder {
    static {
        NettyJars.check();
    }

    /** Null if the constructor was given none. */
    final @Nullable Http1Config givenConfig;

    private @Nullable RequestWriter requests;

    /** Uses the configuration of the pipeline's {@link Http1ResponseDecoder}, or else the default. */
    public Http1RequestEncoder() {
        givenConfig = null;
    }

    /** With this configuration, which the pipeline's {@link Http1ResponseDecoder} also uses if it has none. */
    public Http1RequestEncoder(Http1Config config) {
        givenConfig = Objects.requireNonNull(config, "config");
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        pairIfPossible(ctx);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        if (requests != null) {
            requests.encoderRemoved();
        }
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        pairIfPossible(ctx).send(message, promise);
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        pairIfPossible(ctx).flush();
    }

    @Override
    public void read(ChannelHandlerContext ctx) {
        pairIfPossible(ctx).readAsked();
        ctx.read();
    }

    @Override
    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        pairIfPossible(ctx).close(promise);
    }

    /** The encoder looks for the decoder itself: one on another executor may not have heard yet that it was added. */
    private RequestWriter pairIfPossible(ChannelHandlerContext ctx) {
        if (requests != null && !requests.isUnpaired()) {
            return requests;
        }
        ChannelHandlerContext beside = ctx.pipeline().context(Http1ResponseDecoder.class);
        if (beside != null
                && beside.handler() instanceof Http1ResponseDecoder decoder
                && !(decoder instanceof Http1ClientCodec)) {
            decoder.connection.decoderAdded(beside);
            decoder.shareConfigOf(this, beside);
            requests = new RequestWriter(ctx, configOr(decoder.givenConfig), decoder.connection);
        } else if (requests == null) {
            requests = new RequestWriter(ctx, configOr(null), ClientConnection.withoutDecoder());
        }
        return requests;
    }

    private Http1Config configOr(@Nullable Http1Config decoders) {
        return givenConfig != null ? givenConfig : Objects.requireNonNullElse(decoders, Http1Config.defaults());
    }
}
