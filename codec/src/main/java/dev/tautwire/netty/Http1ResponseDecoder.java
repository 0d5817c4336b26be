package dev.tautwire.netty;

import dev.tautwire.netty.internal.NettyJars;
import dev.tautwire.netty.internal.client.ClientConnection;
import dev.tautwire.netty.internal.client.ResponseInput;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.StockArguments;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inbound half of {@link Http1ClientCodec}, which replaces {@link HttpResponseDecoder}. It extends that class only
 * so that Netty's handlers find it; the inherited parser and cumulator are not used.
 *
 * <p>With an {@link Http1RequestEncoder} in the same pipeline, the two behave like the codec. Alone, the decoder cannot
 * see requests, and assumes that each response answers a GET.
 */
public sealed class Http1ResponseDecoder extends HttpResponseDecoder permits Http1ClientCodec {
    static {
        NettyJars.check();
    }

    final ClientConnection connection;
    final ResponseInput input;

    /** Null if the constructor was given none. */
    final @Nullable Http1Config givenConfig;

    /** Uses the configuration of the pipeline's {@link Http1RequestEncoder}, or else the default. */
    public Http1ResponseDecoder() {
        this(DecoderOptions.of(Http1Config.defaults()), null);
    }

    /** With this configuration. */
    public Http1ResponseDecoder(Http1Config config) {
        this(DecoderOptions.of(config));
    }

    /** With the limits and switches of a stock configuration. */
    public Http1ResponseDecoder(HttpDecoderConfig config) {
        this(DecoderOptions.of(config));
    }

    /** With a configuration, and over it the limits, switches and header factories of a stock one. */
    public Http1ResponseDecoder(Http1Config config, HttpDecoderConfig decoderConfig) {
        this(DecoderOptions.of(config, decoderConfig));
    }

    /** With the stock codec's size limits for the first line, the headers and each {@code HttpContent}. */
    public Http1ResponseDecoder(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        this(DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize));
    }

    /** As the stock constructor. {@code validateHeaders} affects only later changes: input is always validated. */
    public Http1ResponseDecoder(
            int maxInitialLineLength, int maxHeaderSize, int maxChunkSize, boolean validateHeaders) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1ResponseDecoder(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean validateHeaders,
            int initialBufferSize) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1ResponseDecoder(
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
    public Http1ResponseDecoder(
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

    Http1ResponseDecoder(DecoderOptions options) {
        this(options, options.config());
    }

    private Http1ResponseDecoder(DecoderOptions options, @Nullable Http1Config givenConfig) {
        super(new HttpDecoderConfig().setInitialBufferSize(1));
        this.connection = new ClientConnection(options);
        this.input = new ResponseInput(this, connection);
        this.givenConfig = givenConfig;
    }

    /**
     * Whether the connection can be used for another request, or returned to a pool. That is so if every request has
     * been sent and answered completely, neither side has asked to close, and nothing else has arrived. Call it on this
     * handler's executor, when the last {@code LastHttpContent} is delivered or later.
     */
    public final boolean isReusable() {
        return connection.isReusable();
    }

    /**
     * Treats the next input as the start of a response. Call it after a failed message, or when a declared body will
     * not arrive.
     */
    @Override
    public final void reset() {
        connection.reset(input::undecoded);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        connection.decoderAdded(ctx);
        ChannelHandlerContext beside = ctx.pipeline().context(Http1RequestEncoder.class);
        if (beside != null && beside.handler() instanceof Http1RequestEncoder encoder) {
            connection.encoderAdded(beside);
            shareConfigOf(encoder, ctx);
        }
    }

    /** May be called on any thread. */
    final void shareConfigOf(Http1RequestEncoder encoder, ChannelHandlerContext own) {
        if (givenConfig == null && encoder.givenConfig != null) {
            connection.configure(own, encoder.givenConfig);
        }
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext ctx) throws Exception {
        input.handOver(ctx);
        connection.decoderRemoved();
        super.handlerRemoved0(ctx);
    }

    @Override
    public final void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        if (message instanceof ByteBuf bytes) {
            input.receive(ctx, bytes);
        } else {
            ctx.fireChannelRead(message);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) throws Exception {
        input.readComplete(ctx);
    }

    @Override
    protected final void decodeLast(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        input.end(ctx);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) throws Exception {
        // The superclass calls decodeLast for a TCP half-close, but knows nothing of close_notify.
        boolean closeNotify = event instanceof SslCloseCompletionEvent alert
                && alert.isSuccess()
                && ClientConnection.hasCloseNotify(ctx);
        if (closeNotify) {
            input.end(ctx);
        }
        super.userEventTriggered(ctx, event);
        if (closeNotify || event instanceof ChannelInputShutdownEvent) {
            connection.endDelivered();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) throws Exception {
        try {
            super.channelInactive(ctx);
        } finally {
            connection.closed(ctx);
        }
    }

    @Override
    public final void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        connection.errorBeneath(ctx.channel(), cause);
        ctx.fireExceptionCaught(cause);
    }
}
