package dev.tautwire.netty;

import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.StockArguments;
import dev.tautwire.netty.internal.install.Installation;
import dev.tautwire.netty.internal.install.Side;
import dev.tautwire.netty.internal.install.StandIn;
import dev.tautwire.netty.internal.install.StockLink;
import dev.tautwire.netty.internal.server.ServerConnection;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;

/**
 * An HTTP/1.1 server codec, in place of {@link io.netty.handler.codec.http.HttpServerCodec}. It emits and accepts the
 * same messages, and takes on what that codec leaves to the application:
 *
 * <ul>
 *   <li>A malformed request is refused in its turn, with a {@link RefusalEvent}, and never delivered.
 *   <li>A pipelined request is held until the response before it has ended.
 *   <li>A response gains framing if it has none, and fails if it breaks the framing that it declared.
 *   <li>The connection closes when the protocol says so, without a reset that could destroy the last response.
 *   <li>What was flushed before a {@code close()} is sent first, and a client that has left is closed in bounded time.
 * </ul>
 *
 * <p>Each {@link dev.tautwire.wire.Leniency} that a request needs is fired as a user event.
 */
public final class Http1ServerCodec extends ChannelDuplexHandler implements HttpServerUpgradeHandler.SourceCodec {
    private final Http1Config config;
    private final ServerConnection connection;
    private volatile boolean superseded;

    /** With the default configuration. */
    public Http1ServerCodec() {
        this(Http1Config.defaults());
    }

    /** With this configuration. */
    public Http1ServerCodec(Http1Config config) {
        this(DecoderOptions.of(config));
    }

    /** With the limits and switches of a stock configuration. */
    public Http1ServerCodec(HttpDecoderConfig config) {
        this(DecoderOptions.of(config));
    }

    /** With the stock codec's three size limits: start line, fields, and emitted piece of body. */
    public Http1ServerCodec(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        this(DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize));
    }

    /** As the stock constructor. {@code validateHeaders} governs later changes to the headers; input is always checked. */
    public Http1ServerCodec(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize, boolean validateHeaders) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .options());
    }

    /** As the stock constructor. There is no buffer for {@code initialBufferSize} to size. */
    public Http1ServerCodec(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean validateHeaders,
            int initialBufferSize) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .options());
    }

    /** As the stock constructor. There is no buffer for {@code initialBufferSize} to size. */
    public Http1ServerCodec(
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

    /** As the stock constructor. There is no buffer for {@code initialBufferSize} to size. */
    public Http1ServerCodec(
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

    /**
     * With a stock configuration, and at most this many requests with the application at once, which must answer them
     * in order. Further requests wait, where the stock codec fails.
     */
    public Http1ServerCodec(HttpDecoderConfig config, int maxPipelineDepth) {
        this(new StockArguments(DecoderOptions.of(config))
                .maxPipelineDepth(maxPipelineDepth)
                .options());
    }

    private Http1ServerCodec(DecoderOptions options) {
        config = options.config();
        connection = new ServerConnection(options);
    }

    /** As {@link #install(ChannelPipeline, Http1Config)}, with the default configuration. */
    public static void install(ChannelPipeline pipeline) {
        install(pipeline, Http1Config.defaults());
    }

    /**
     * Takes over the work of the {@link io.netty.handler.codec.http.HttpServerCodec} in a pipeline that a framework
     * builds. That codec stays, emptied, for whoever looks for it, and removing or replacing it removes ours too. Its
     * limits are not carried over. A stock decoder and encoder are replaced by ours, under their names.
     *
     * <p>Call before the connection's first request. A stock codec that is added later is taken over then. Does nothing
     * if the pipeline has our codec already, or turns out to be for HTTP/2.
     */
    public static void install(ChannelPipeline pipeline, Http1Config config) {
        new Installation(Side.SERVER, pipeline, config).start();
    }

    /**
     * Gives up on the response that is being written to this channel, and closes it so that the client can tell. What
     * has been written is sent first. A body that is delimited by the close then ends in a reset, without TLS
     * close_notify, where a plain {@code close()} would say that it is complete. Call from any thread.
     *
     * @return a future that completes when the channel has closed
     */
    public static ChannelFuture abortResponse(Channel channel) {
        return ServerConnection.abortResponse(channel);
    }

    /** What the connection is waiting for now. Off the executor of the codec, the answer may be out of date. */
    public ConnectionPhase phase() {
        return superseded ? ConnectionPhase.SWITCHED : connection.phase();
    }

    /**
     * Refuses the latest request, or with none under way the next, as if it were malformed: a {@link RefusalEvent} and
     * an answer in its turn, then the close. Does nothing once the connection is closing or has switched. Call from any
     * thread.
     */
    public void refuse(Violation kind) {
        if (!superseded) {
            connection.refuse(kind);
        }
    }

    /**
     * Ends the connection with a response that says {@code Connection: close}: the last one that is owed, or if that
     * has begun, the next. An idle connection stays open, since its peer may be about to use it. Call from any thread.
     */
    public void disableKeepAlive() {
        connection.disableKeepAlive();
    }

    /** Another protocol has the connection. */
    void supersede() {
        superseded = true;
    }

    @Override
    public void upgradeFrom(ChannelHandlerContext ctx) {
        connection.removeForUpgrade(ctx);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        connection.decoderAdded(ctx);
        connection.encoderAdded(ctx, config);
        StandIn.addIfTraced(Side.SERVER, ctx);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) throws Exception {
        supersede();
        StockLink.codecRemoved(ctx);
        connection.codecRemoved(ctx);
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

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        connection.write(ctx, message, promise);
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        connection.flush(ctx);
    }

    @Override
    public void read(ChannelHandlerContext ctx) {
        connection.read(ctx);
    }

    @Override
    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        connection.close(ctx, promise);
    }
}
