package dev.tautwire.netty;

import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpResponseEncoder;
import java.util.Objects;

/**
 * The outbound half of {@link Http1ServerCodec}, in place of {@link HttpResponseEncoder}. It extends that class only so
 * that Netty's handlers find it. Put it before the decoder, or a WebSocket decoder cannot send its close frame.
 *
 * <p>With an {@link Http1RequestDecoder} in the same pipeline, the two behave as the codec does. Without one it cannot
 * see requests, and takes each response to answer an HTTP/1.1 GET.
 */
public final class Http1ResponseEncoder extends HttpResponseEncoder {
    private final Http1Config config;
    private ServerSession session;
    private ServerOutput output;

    /** With the default configuration. */
    public Http1ResponseEncoder() {
        this(Http1Config.defaults());
    }

    /** With this configuration, of which only {@link Http1Config#dateField()} concerns an encoder. */
    public Http1ResponseEncoder(Http1Config config) {
        this.config = Objects.requireNonNull(config, "config");
        session = new ServerSession(config);
        output = new ServerOutput(config, session);
    }

    void join(ChannelHandlerContext ctx, ServerSession shared) {
        if (session != shared) {
            output.passOnBatch(ctx);
            session = shared;
            output = new ServerOutput(config, shared);
        }
        output.handlerAdded(ctx);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        Http1RequestDecoder decoder = ctx.pipeline().get(Http1RequestDecoder.class);
        join(ctx, decoder == null ? session : decoder.session);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        output.handlerRemoved(ctx);
        session.detachOutput(output);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        output.write(ctx, message, promise);
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        output.passOnBatch(ctx);
        ctx.flush();
    }

    @Override
    public void read(ChannelHandlerContext ctx) {
        session.read(ctx);
    }

    @Override
    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        session.close(ctx, promise);
    }
}
