package dev.tautwire.netty;

import dev.tautwire.netty.internal.CodecHooks;
import dev.tautwire.netty.internal.NettyJars;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.StockArguments;
import dev.tautwire.netty.internal.install.Installation;
import dev.tautwire.netty.internal.install.StandIn;
import dev.tautwire.netty.internal.server.ServerConnection;
import dev.tautwire.netty.internal.server.ServerHalf;
import dev.tautwire.netty.internal.server.UpgradeMarkers;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP/1.1 server codec that replaces {@link io.netty.handler.codec.http.HttpServerCodec}. It reads and writes the
 * same message objects. By default, it also does work that the stock codec leaves to the application:
 *
 * <ul>
 *   <li>It answers a malformed request itself, after any earlier responses. Handlers get a {@link RefusalEvent} instead
 *       of the request.
 *   <li>It holds a pipelined request back until the previous response has ended.
 *   <li>It adds a missing Content-Length or Transfer-Encoding, and fails the write of a body that does not match its
 *       Content-Length.
 *   <li>It closes the connection when HTTP requires it, without a TCP reset that could destroy the last response.
 *   <li>It sends what was flushed before a {@code close()}, and closes a half-closed connection after a timeout.
 * </ul>
 *
 * <p>When a request needs a {@link dev.tautwire.wire.Leniency}, that leniency is fired as a user event.
 */
public final class Http1ServerCodec extends ChannelDuplexHandler implements HttpServerUpgradeHandler.SourceCodec {
    static {
        NettyJars.check();
        ServerHalf.INBOUND.register(Http1ServerCodec.class);
        ServerHalf.OUTBOUND.register(Http1ServerCodec.class);
        CodecHooks.register(Http1ServerCodec.class, codec -> codec.new Hooks());
    }

    private final Http1Config config;
    private final ServerConnection connection;
    private volatile boolean superseded;
    private volatile @Nullable Runnable onRemoval;
    private volatile CodecHooks.@Nullable ReadListener onRead;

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

    /** With a configuration, and over it the limits, switches and header factories of a stock one. */
    public Http1ServerCodec(Http1Config config, HttpDecoderConfig decoderConfig) {
        this(DecoderOptions.of(config, decoderConfig));
    }

    /** With the stock codec's size limits for the first line, the headers and each {@code HttpContent}. */
    public Http1ServerCodec(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        this(DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize));
    }

    /** As the stock constructor. {@code validateHeaders} affects only later changes: input is always validated. */
    public Http1ServerCodec(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize, boolean validateHeaders) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1ServerCodec(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean validateHeaders,
            int initialBufferSize) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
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

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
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
     * With a stock configuration. The application gets at most {@code maxPipelineDepth} unanswered requests at once,
     * and must answer them in order. Further requests wait, whereas the stock codec fails.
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

    /** Goes on with the connection of a codec that is about to be removed. */
    private Http1ServerCodec(Http1ServerCodec predecessor) {
        config = predecessor.config;
        connection = predecessor.connection;
    }

    /** As {@link #install(ChannelPipeline, Http1Config)}, with the default configuration. */
    public static void install(ChannelPipeline pipeline) {
        install(pipeline, Http1Config.defaults());
    }

    /**
     * Takes over from the {@link io.netty.handler.codec.http.HttpServerCodec} in a pipeline that a framework builds.
     * The stock codec stays in the pipeline but does no work, so code that looks for it still finds it. Removing or
     * replacing it removes this codec too. A separate stock decoder and encoder are
     * replaced by Tautwire's, under the same names.
     *
     * <p>None of the stock codec's settings is carried over: its size limits, its pipeline depth, its header factories
     * and validation, and the other switches of its {@link HttpDecoderConfig}. Its {@code removeInboundHandler()} and
     * {@code removeOutboundHandler()} do not reach this codec.
     *
     * <p>Call this before the connection's first request. If the stock codec is added later, it is taken over then.
     * Nothing happens if the pipeline already has this codec, or turns out to be for HTTP/2, or if the stock
     * codec is inside an exchange.
     *
     * <p>The system property {@code dev.tautwire.install=false} makes this do nothing. The logger {@code dev.tautwire}
     * says once that it took over, that it declined, or that a limit of the stock codec was tighter.
     */
    public static void install(ChannelPipeline pipeline, Http1Config config) {
        Installation.onServer(pipeline, config, null);
    }

    /**
     * As {@link #install(ChannelPipeline, Http1Config)}, with the limits, switches and header factories of {@code
     * decoderConfig} over those of {@code config}. Pass what the stock codec was made with to carry its settings over.
     */
    public static void install(ChannelPipeline pipeline, Http1Config config, HttpDecoderConfig decoderConfig) {
        Installation.onServer(pipeline, config, decoderConfig.clone());
    }

    /**
     * Aborts the response that is being written, and closes the channel so that the client can tell that the response
     * is incomplete. What has been written is sent first. If the body is delimited by the close, the connection ends
     * with a TCP reset and no TLS close_notify, because a plain {@code close()} would make the body look complete. May
     * be called from any thread.
     *
     * @return a future that completes when the channel has closed
     */
    public static ChannelFuture abortResponse(Channel channel) {
        return ServerConnection.abortResponse(channel);
    }

    /** What the connection is waiting for now. Outside the codec's executor, the result may be out of date. */
    public ConnectionPhase phase() {
        return superseded ? ConnectionPhase.SWITCHED : connection.phase();
    }

    /**
     * Refuses the latest request as if it were malformed, or the next request if none is in progress. The codec fires
     * a {@link RefusalEvent}, sends the error response after any earlier responses, and closes. Does nothing if the
     * connection is closing or has switched protocol. May be called from any thread.
     */
    public void refuse(Violation kind) {
        if (!superseded) {
            connection.refuse(kind);
        }
    }

    /**
     * Closes the connection after a response with {@code Connection: close}. That is the response to the last request
     * delivered so far or, if that response has already begun, the next one. An idle connection stays open until then,
     * since the client may be about to use it. May be called from any thread.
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
        if (connection.isAttached()) {
            connection.codecMoved(ctx);
            return;
        }
        connection.decoderAdded(ctx);
        connection.encoderAdded(ctx, config);
        StandIn.addIfTraced(ctx);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) throws Exception {
        if (connection.hasMovedFrom(ctx)) {
            return;
        }
        supersede();
        Runnable listener = onRemoval;
        if (listener != null) {
            listener.run();
        }
        UpgradeMarkers.codecRemoved(ctx);
        connection.codecRemoved(ctx);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) throws Exception {
        CodecHooks.ReadListener listener = onRead;
        if (listener == null) {
            connection.channelRead(ctx, message);
            return;
        }
        listener.readBegins();
        try {
            if (ctx.isRemoved()) {
                ctx.fireChannelRead(message);
            } else {
                connection.channelRead(ctx, message);
            }
        } finally {
            listener.readEnds();
        }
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

    private final class Hooks extends CodecHooks {
        @Override
        public void onRemoval(Runnable listener) {
            onRemoval = listener;
        }

        @Override
        public boolean onRead(ReadListener listener) {
            onRead = listener;
            return true;
        }

        @Override
        public ChannelHandler successor() {
            return new Http1ServerCodec(Http1ServerCodec.this);
        }

        @Override
        public boolean owesContinue() {
            return connection.owesContinue();
        }
    }
}
