package dev.tautwire.netty;

import dev.tautwire.netty.internal.client.RequestWriter;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandler;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpClientUpgradeHandler;
import io.netty.handler.codec.http.HttpDecoderConfig;
import java.net.SocketAddress;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP/1.1 client codec, in place of {@link io.netty.handler.codec.http.HttpClientCodec}. It emits and accepts the
 * same messages, with these differences:
 *
 * <ul>
 *   <li>A malformed, cut-off, missing or unrequested response is never a short success. It is reported by {@code
 *       exceptionCaught}, as a {@code DecoderException} whose cause is a {@link
 *       dev.tautwire.wire.RemoteProtocolException}, and the connection closes.
 *   <li>A request gains framing if it has none, and fails if it breaks the framing that it declared.
 *   <li>After 101, or any 2xx to CONNECT, bytes pass through in both directions.
 *   <li>{@link #isReusable()} says whether the connection can go back to a pool.
 * </ul>
 */
public final class Http1ClientCodec extends Http1ResponseDecoder
        implements ChannelOutboundHandler, HttpClientUpgradeHandler.SourceCodec {
    private @Nullable RequestWriter requests;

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

    /** With the stock codec's three size limits: status line, fields, and emitted piece of body. */
    public Http1ClientCodec(int maxInitialLineLength, int maxHeaderSize, int maxChunkSize) {
        this(DecoderOptions.of(maxInitialLineLength, maxHeaderSize, maxChunkSize));
    }

    private Http1ClientCodec(DecoderOptions options) {
        super(options);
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
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext ctx) throws Exception {
        connection.encoderRemoved(ctx);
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
        ctx.read();
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        ctx.flush();
    }
}
