package dev.tautwire.netty;

import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpRequestEncoder;
import java.util.Objects;

/**
 * The outbound half of {@link Http1ClientCodec}, in place of {@link HttpRequestEncoder}. It extends that class only so
 * that Netty's handlers find it. With an {@link Http1ResponseDecoder} in the same pipeline, the two behave as the codec
 * does.
 */
public final class Http1RequestEncoder extends HttpRequestEncoder {
    private final Http1Config config;
    private ClientSession session = new ClientSession();
    private ClientOutput output;

    /** With the default configuration. */
    public Http1RequestEncoder() {
        this(Http1Config.defaults());
    }

    /** With this configuration, of which only {@link Http1Config#validateHost()} concerns an encoder. */
    public Http1RequestEncoder(Http1Config config) {
        this.config = Objects.requireNonNull(config, "config");
        output = new ClientOutput(config, session);
    }

    void join(ClientSession shared) {
        session = shared;
        output = new ClientOutput(config, shared);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        Http1ResponseDecoder decoder = ctx.pipeline().get(Http1ResponseDecoder.class);
        if (decoder != null && !(decoder instanceof Http1ClientCodec)) {
            join(decoder.session);
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        session.attach(null);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        output.send(ctx, message, promise);
    }

    @Override
    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        output.close(ctx, promise);
    }
}
