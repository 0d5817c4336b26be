package dev.tautwire.netty;

import dev.tautwire.connection.internal.Policy;
import dev.tautwire.netty.internal.NettyJars;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.StockArguments;
import dev.tautwire.netty.internal.server.ServerConnection;
import dev.tautwire.netty.internal.server.ServerHalf;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestDecoder;

/**
 * The inbound half of {@link Http1ServerCodec}, which replaces {@link HttpRequestDecoder}. It extends that class only
 * so that Netty's handlers find it; the inherited parser and cumulation settings are not used.
 *
 * <p>With an {@link Http1ResponseEncoder} in the same pipeline, the two behave like the codec. Alone, the decoder
 * cannot see responses. It then holds no pipelined request back, and reports a malformed request to
 * {@code exceptionCaught} and closes.
 */
public final class Http1RequestDecoder extends HttpRequestDecoder {
    static {
        NettyJars.check();
        ServerHalf.INBOUND.register(Http1RequestDecoder.class);
    }

    final ServerConnection connection;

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

    /** With a configuration, and over it the limits, switches and header factories of a stock one. */
    public Http1RequestDecoder(Http1Config config, HttpDecoderConfig decoderConfig) {
        this(DecoderOptions.of(config, decoderConfig));
    }

    /** With the stock codec's size limits for the first line, the headers and each {@code HttpContent}. */
    public Http1RequestDecoder(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        this(DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize));
    }

    /** As the stock constructor. {@code validateHeaders} affects only later changes: input is always validated. */
    public Http1RequestDecoder(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize, boolean validateHeaders) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1RequestDecoder(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean validateHeaders,
            int initialBufferSize) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1RequestDecoder(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean validateHeaders,
            int initialBufferSize,
            boolean allowDuplicateContentLengths) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .allowDuplicateContentLengths(allowDuplicateContentLengths)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1RequestDecoder(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean validateHeaders,
            int initialBufferSize,
            boolean allowDuplicateContentLengths,
            boolean allowPartialChunks) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .allowDuplicateContentLengths(allowDuplicateContentLengths)
                .allowPartialChunks(allowPartialChunks)
                .options());
    }

    private Http1RequestDecoder(DecoderOptions options) {
        super(new HttpDecoderConfig().setInitialBufferSize(1));
        connection = new ServerConnection(options, Policy.Shape.SERVER_HALVES);
    }

    /**
     * Treats the next input as the start of a request. Call it after a failed message, or when a declared body will not
     * arrive.
     */
    @Override
    public void reset() {
        connection.reset();
    }

    @Override
    public void setSingleDecode(boolean singleDecode) {
        super.setSingleDecode(singleDecode);
        connection.setSingleDecode(singleDecode);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        connection.decoderAdded(ctx);
        ChannelHandlerContext encoder = ctx.pipeline().context(Http1ResponseEncoder.class);
        if (encoder != null) {
            ((Http1ResponseEncoder) encoder.handler()).join(encoder, connection);
        }
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext ctx) throws Exception {
        try {
            connection.decoderRemoved(ctx);
        } finally {
            super.handlerRemoved0(ctx);
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        connection.channelRead(ctx, message);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        connection.channelReadComplete();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        connection.channelWritabilityChanged(ctx);
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        connection.channelInactive(ctx);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        connection.userEventTriggered(ctx, event);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) throws Exception {
        connection.exceptionCaught(ctx, cause);
    }
}
