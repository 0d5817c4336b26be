package dev.tautwire.netty;

import dev.tautwire.connection.internal.Policy;
import dev.tautwire.netty.internal.NettyJars;
import dev.tautwire.netty.internal.channel.OnExecutor;
import dev.tautwire.netty.internal.decode.DecoderOptions;
import dev.tautwire.netty.internal.server.ServerConnection;
import dev.tautwire.netty.internal.server.ServerHalf;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpResponseEncoder;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The outbound half of {@link Http1ServerCodec}, which replaces {@link HttpResponseEncoder}. It extends that class only
 * so that Netty's handlers find it. Add it before the decoder; otherwise a WebSocket decoder cannot send its close
 * frame.
 *
 * <p>With an {@link Http1RequestDecoder} in the same pipeline, the two behave like the codec. Alone, the encoder cannot
 * see requests, and assumes that each response answers an HTTP/1.1 GET.
 */
public final class Http1ResponseEncoder extends HttpResponseEncoder {
    static {
        NettyJars.check();
        ServerHalf.OUTBOUND.register(Http1ResponseEncoder.class);
    }

    /** Null if the constructor was given none. */
    private final @Nullable Http1Config config;
    /** The decoder's connection, or without a decoder one of our own. Null until this is in a pipeline. */
    private volatile @Nullable ServerConnection connection;

    /** Uses the configuration of the pipeline's {@link Http1RequestDecoder}, or else the default. */
    public Http1ResponseEncoder() {
        config = null;
    }

    /** With this configuration. If there is a decoder, only {@code dateField} and {@code manageFraming} are used. */
    public Http1ResponseEncoder(Http1Config config) {
        this.config = Objects.requireNonNull(config, "config");
    }

    /** The halves may be added in either order, and on different executors. */
    synchronized void join(ChannelHandlerContext ctx, ServerConnection shared) {
        ServerConnection previous = connection;
        if (shared.equals(previous)) {
            return;
        }
        if (previous != null) {
            OnExecutor.run(previous.executor(), () -> previous.encoderRemoved(ctx));
        }
        OnExecutor.run(shared.executor(), () -> shared.encoderAdded(ctx, config));
        connection = shared;
    }

    @Override
    public synchronized void handlerAdded(ChannelHandlerContext ctx) {
        Http1RequestDecoder decoder = ctx.pipeline().get(Http1RequestDecoder.class);
        if (decoder != null && decoder.connection.isAttached()) {
            join(ctx, decoder.connection);
        } else if (connection == null) {
            ServerConnection own = new ServerConnection(
                    DecoderOptions.of(Objects.requireNonNullElse(config, Http1Config.defaults())),
                    Policy.Shape.SERVER_HALVES);
            own.encoderAdded(ctx, config);
            connection = own;
        }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext ctx) {
        onItsExecutor(shared -> shared.encoderRemoved(ctx));
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        // Spelled out, so that the usual write allocates no task.
        ServerConnection shared = Objects.requireNonNull(connection);
        if (shared.executor() == ctx.executor()) {
            shared.write(ctx, message, promise);
        } else {
            onItsExecutor(other -> other.write(ctx, message, promise));
        }
    }

    @Override
    public void flush(ChannelHandlerContext ctx) {
        onItsExecutor(shared -> shared.flush(ctx));
    }

    @Override
    public void read(ChannelHandlerContext ctx) {
        onItsExecutor(shared -> shared.read(ctx));
    }

    @Override
    public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        onItsExecutor(shared -> shared.close(ctx, promise));
    }

    /** The connection's state belongs to the decoder's executor, which need not be ours. */
    private void onItsExecutor(Consumer<ServerConnection> call) {
        ServerConnection shared = Objects.requireNonNull(connection);
        if (shared.executor().inEventLoop()) {
            call.accept(shared);
        } else {
            shared.executor().execute(() -> call.accept(shared));
        }
    }
}
