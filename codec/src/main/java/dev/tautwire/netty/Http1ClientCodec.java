package dev.tautwire.netty;

import dev.tautwire.netty.internal.CodecHooks;
import dev.tautwire.netty.internal.client.RequestWriter;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.decode.StockArguments;
import dev.tautwire.netty.internal.install.Installation;
import dev.tautwire.netty.internal.install.StandIn;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandler;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpClientUpgradeHandler;
import io.netty.handler.codec.http.HttpDecoderConfig;
import java.net.SocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP/1.1 client codec that replaces {@link io.netty.handler.codec.http.HttpClientCodec}. It reads and writes the
 * same message objects. By default, it differs in these ways:
 *
 * <ul>
 *   <li>A malformed, truncated, missing or unrequested response is an error. {@code exceptionCaught} gets a
 *       {@code DecoderException} whose cause is a {@link dev.tautwire.wire.RemoteProtocolException}, and the connection
 *       closes.
 *   <li>It adds a missing Content-Length or Transfer-Encoding, and fails the write of a body that does not match its
 *       Content-Length.
 *   <li>After 101, or any 2xx to CONNECT, bytes pass through in both directions.
 *   <li>{@link #isReusable()} says whether the connection can go back to a pool.
 * </ul>
 */
public final class Http1ClientCodec extends Http1ResponseDecoder
        implements ChannelOutboundHandler, HttpClientUpgradeHandler.SourceCodec {
    /** As the stock constant, for the constructors that take this argument. The others do report a missing response. */
    public static final boolean DEFAULT_FAIL_ON_MISSING_RESPONSE = false;

    /** As the stock constant. */
    public static final boolean DEFAULT_PARSE_HTTP_AFTER_CONNECT_REQUEST = false;

    static {
        CodecHooks.register(Http1ClientCodec.class, codec -> codec.new Hooks());
    }

    private final DecoderOptions options;
    private @Nullable RequestWriter requests;
    private volatile Runnable onRemoval = () -> {};

    /** With the default configuration. */
    public Http1ClientCodec() {
        this(Http1Config.defaults());
    }

    /** With this configuration. */
    public Http1ClientCodec(Http1Config config) {
        this(DecoderOptions.of(config));
    }

    /** With the limits and switches of a stock configuration. */
    public Http1ClientCodec(HttpDecoderConfig config) {
        this(DecoderOptions.of(config));
    }

    /** With a configuration, and over it the limits, switches and header factories of a stock one. */
    public Http1ClientCodec(Http1Config config, HttpDecoderConfig decoderConfig) {
        this(DecoderOptions.of(config, decoderConfig));
    }

    /** With the stock codec's size limits for the first line, the headers and each {@code HttpContent}. */
    public Http1ClientCodec(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        this(DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize));
    }

    /** As the stock constructor. */
    public Http1ClientCodec(
            int maxInitialLineLength, int maxHeaderSize, int maxChunkSize, boolean failOnMissingResponse) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, true)
                .failOnMissingResponse(failOnMissingResponse)
                .options());
    }

    /** As the stock constructor. {@code validateHeaders} affects only later changes: input is always validated. */
    public Http1ClientCodec(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean failOnMissingResponse,
            boolean validateHeaders) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .failOnMissingResponse(failOnMissingResponse)
                .options());
    }

    /** As the stock constructor. */
    public Http1ClientCodec(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean failOnMissingResponse,
            boolean validateHeaders,
            boolean parseHttpAfterConnectRequest) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .failOnMissingResponse(failOnMissingResponse)
                .parseHttpAfterConnectRequest(parseHttpAfterConnectRequest)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1ClientCodec(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean failOnMissingResponse,
            boolean validateHeaders,
            int initialBufferSize) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .failOnMissingResponse(failOnMissingResponse)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1ClientCodec(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean failOnMissingResponse,
            boolean validateHeaders,
            int initialBufferSize,
            boolean parseHttpAfterConnectRequest) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .failOnMissingResponse(failOnMissingResponse)
                .parseHttpAfterConnectRequest(parseHttpAfterConnectRequest)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1ClientCodec(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean failOnMissingResponse,
            boolean validateHeaders,
            int initialBufferSize,
            boolean parseHttpAfterConnectRequest,
            boolean allowDuplicateContentLengths) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .failOnMissingResponse(failOnMissingResponse)
                .parseHttpAfterConnectRequest(parseHttpAfterConnectRequest)
                .allowDuplicateContentLengths(allowDuplicateContentLengths)
                .options());
    }

    /** As the stock constructor. {@code initialBufferSize} is ignored. */
    public Http1ClientCodec(
            int maxInitialLineLength,
            int maxHeaderSize,
            int maxChunkSize,
            boolean failOnMissingResponse,
            boolean validateHeaders,
            int initialBufferSize,
            boolean parseHttpAfterConnectRequest,
            boolean allowDuplicateContentLengths,
            boolean allowPartialChunks) {
        this(StockArguments.of(maxInitialLineLength, maxHeaderSize, maxChunkSize, validateHeaders)
                .failOnMissingResponse(failOnMissingResponse)
                .parseHttpAfterConnectRequest(parseHttpAfterConnectRequest)
                .allowDuplicateContentLengths(allowDuplicateContentLengths)
                .allowPartialChunks(allowPartialChunks)
                .options());
    }

    /** As the stock constructor. */
    public Http1ClientCodec(
            HttpDecoderConfig config, boolean parseHttpAfterConnectRequest, boolean failOnMissingResponse) {
        this(new StockArguments(DecoderOptions.of(config))
                .parseHttpAfterConnectRequest(parseHttpAfterConnectRequest)
                .failOnMissingResponse(failOnMissingResponse)
                .options());
    }

    private Http1ClientCodec(DecoderOptions options) {
        super(options);
        this.options = options;
    }

    /** As {@link #install(ChannelPipeline, Http1Config)}, with the default configuration. */
    public static void install(ChannelPipeline pipeline) {
        install(pipeline, Http1Config.defaults());
    }

    /**
     * Takes over from the {@link io.netty.handler.codec.http.HttpClientCodec} in a pipeline that a framework builds.
     * The stock codec stays in the pipeline but does no work, so code that looks for it still finds it. Removing or
     * replacing it removes this codec too. A separate stock decoder and encoder are
     * replaced by Tautwire's, under the same names.
     *
     * <p>None of the stock codec's settings is carried over: its size limits, {@code failOnMissingResponse}, {@code
     * parseHttpAfterConnectRequest}, {@code setSingleDecode}, its header factories and validation, and the other switches
     * of its {@link HttpDecoderConfig}. Its {@code removeInboundHandler()}, {@code removeOutboundHandler()} and {@code
     * prepareUpgradeFrom} do not reach this codec, which passes bytes through after a 101 or a 2xx to CONNECT anyway.
     *
     * <p>Call this before the connection's first request. If the stock codec is added later, it is taken over then.
     * Nothing happens if the pipeline already has this codec, or turns out to be for HTTP/2, or if the stock
     * codec is inside an exchange.
     *
     * <p>The system property {@code dev.tautwire.install=false} makes this do nothing. The logger {@code dev.tautwire}
     * says once that it took over, that it declined, or that a limit of the stock codec was tighter.
     */
    public static void install(ChannelPipeline pipeline, Http1Config config) {
        Installation.onClient(pipeline, config, null);
    }

    /**
     * As {@link #install(ChannelPipeline, Http1Config)}, with the limits, switches and header factories of {@code
     * decoderConfig} over those of {@code config}. Pass what the stock codec was made with to carry its settings over.
     */
    public static void install(ChannelPipeline pipeline, Http1Config config, HttpDecoderConfig decoderConfig) {
        Installation.onClient(pipeline, config, decoderConfig.clone());
    }

    private RequestWriter requests() {
        return Objects.requireNonNull(requests, "the codec is not in a pipeline");
    }

    @Override
    public void prepareUpgradeFrom(ChannelHandlerContext ctx) {
        connection.takeOutputOver();
    }

    @Override
    public void upgradeFrom(ChannelHandlerContext ctx) {
        ctx.pipeline().remove(this);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        connection.decoderAdded(ctx);
        requests = new RequestWriter(ctx, connection.config(), connection);
        StandIn.addIfTraced(ctx);
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext ctx) throws Exception {
        input.handOver(ctx);
        if (ctx.pipeline().context(this) != null || requests == null) {
            // A call ahead of the removal only hands the buffered bytes on.
            return;
        }
        RequestWriter leaving = requests;
        requests = null;
        onRemoval.run();
        leaving.encoderRemoved();
        super.handlerRemoved0(ctx);
    }

    @Override
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        requests().send(message, promise);
    }

    @Override
    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        requests().close(promise);
    }

    @Override
    public void bind(ChannelHandlerContext ctx, SocketAddress local, ChannelPromise promise) {
        ctx.bind(local, promise);
    }

    @Override
    public void connect(
            ChannelHandlerContext ctx, SocketAddress remote, @Nullable SocketAddress local, ChannelPromise promise) {
        ctx.connect(remote, local, promise);
    }

    @Override
    public void disconnect(ChannelHandlerContext ctx, ChannelPromise promise) {
        ctx.disconnect(promise);
    }

    @Override
    public void deregister(ChannelHandlerContext ctx, ChannelPromise promise) {
        ctx.deregister(promise);
    }

    @Override
    public void read(ChannelHandlerContext ctx) {
        connection.readAsked();
        ctx.read();
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        if (requests == null) {
            // The flush of a writeAndFlush still comes here if the write led to this codec's removal.
            ctx.flush();
        } else {
            requests.flush();
        }
    }

    private final class Hooks extends CodecHooks {
        @Override
        public void onRemoval(Runnable listener) {
            onRemoval = listener;
        }

        @Override
        public ChannelHandler successor() {
            return new Http1ClientCodec(options);
        }
    }
}
