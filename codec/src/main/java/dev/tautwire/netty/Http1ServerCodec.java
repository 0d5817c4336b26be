package dev.tautwire.netty;

import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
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
 * </ul>
 *
 * <p>Each {@link dev.tautwire.wire.Leniency} that a request needs is fired as a user event.
 */
public final class Http1ServerCodec extends ChannelDuplexHandler implements HttpServerUpgradeHandler.SourceCodec {
    private final ServerSession session;
    private final ServerInput input;
    private final ServerOutput output;
    private boolean superseded;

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

    private Http1ServerCodec(DecoderOptions options) {
        session = new ServerSession(options.config());
        input = new ServerInput(options, session, true);
        output = new ServerOutput(options.config(), session);
    }

    /** What the connection is waiting for now. Call on the event loop. */
    public ConnectionPhase phase() {
        if (superseded) {
            return ConnectionPhase.SWITCHED;
        }
        return session.isClosing() ? ConnectionPhase.CLOSING : input.phase();
    }

    /**
     * Refuses the latest request, or with none under way the next, as if it were malformed: a {@link RefusalEvent} and
     * an answer in its turn, then the close. Does nothing once the connection is closing or has switched. Call on the
     * event loop.
     */
    public void refuse(Violation kind) {
        if (!superseded && !session.isClosing()) {
            input.refuse(kind);
        }
    }

    /**
     * Ends the connection with a response that says {@code Connection: close}: the last one that is owed, or if that
     * has begun, the next. An idle connection stays open, since its peer may be about to use it. Call on the event loop.
     */
    public void disableKeepAlive() {
        session.disableKeepAlive();
    }

    /** Another protocol has the connection. */
    void supersede() {
        superseded = true;
    }

    @Override
    public void upgradeFrom(ChannelHandlerContext ctx) {
        ChannelHandlerContext own = input.context();
        if (input.wouldReleaseBytes()) {
            // The caller installs the next protocol only after this returns.
            own.executor().execute(() -> removeSelf(own));
        } else {
            removeSelf(own);
        }
    }

    private void removeSelf(ChannelHandlerContext own) {
        if (!own.isRemoved()) {
            own.pipeline().remove(this);
        }
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        input.handlerAdded(ctx);
        output.handlerAdded(ctx);
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) throws Exception {
        supersede();
        output.handlerRemoved(ctx);
        input.handlerRemoved(ctx);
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
