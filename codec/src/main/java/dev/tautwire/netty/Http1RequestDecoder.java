package dev.tautwire.netty;

import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestDecoder;

/**
 * The inbound half of {@link Http1ServerCodec}, in place of {@link HttpRequestDecoder}. It extends that class only so
 * that Netty's handlers find it; the inherited parser, {@code reset()} and cumulation settings are not used.
 *
 * <p>With an {@link Http1ResponseEncoder} in the same pipeline, the two behave as the codec does. Without one it cannot
 * see responses: it holds no request back, and reports a malformed one by {@code exceptionCaught} and closes.
 */
public final class Http1RequestDecoder extends HttpRequestDecoder {
    final ServerSession session;
    private final ServerInput input;

    /** With the default configuration. */
    public Http1RequestDecoder() {
        this(Http1Config.defaults());
    }

    /** With this configuration. */
    public Http1RequestDecoder(Http1Config config) {
        this(DecoderOptions.of(config));
    }

    /** With the limits and switches of a stock configuration. */
    public Http1RequestDecoder(HttpDecoderConfig config) {
        this(DecoderOptions.of(config));
    }

    /** With the stock codec's three size limits: start line, fields, and emitted piece of body. */
    public Http1RequestDecoder(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        this(DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize));
    }

    private Http1RequestDecoder(DecoderOptions options) {
        super(new HttpDecoderConfig().setInitialBufferSize(1));
        session = new ServerSession(options.config());
        input = new ServerInput(options, session, false);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        input.handlerAdded(ctx);
        ChannelHandlerContext encoder = ctx.pipeline().context(Http1ResponseEncoder.class);
        if (encoder != null) {
            ((Http1ResponseEncoder) encoder.handler()).join(encoder, session);
        }
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext ctx) throws Exception {
        try {
            input.handlerRemoved(ctx);
        } finally {
            super.handlerRemoved0(ctx);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        input.channelRead(ctx, message);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        input.channelReadComplete(ctx);
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        input.channelWritabilityChanged(ctx);
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        input.channelInactive(ctx);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        input.userEventTriggered(ctx, event);
    }
}
