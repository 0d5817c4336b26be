package dev.tautwire.handler;

import dev.tautwire.handler.internal.Departures;
import dev.tautwire.netty.internal.channel.EndOfInput;
import io.netty.channel.ChannelHandler.Sharable;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;

/**
 * Keeps Netty from logging a warning for a peer that resets or leaves. It goes between TLS and the codec.
 *
 * <p>At the first sign that the peer has gone, it adds a handler to the end of the pipeline, which logs at DEBUG what the
 * application has let pass. Until then the end of the pipeline is the application's, and the same exception from some
 * other socket gets its warning.
 */
@Sharable
final class QuietDepartures extends ChannelInboundHandlerAdapter {
    static final QuietDepartures INSTANCE = new QuietDepartures();

    private static final System.Logger LOG = System.getLogger(Http1Server.class.getName());
    private static final DebugLog DEBUG_LOG = new DebugLog();

    private QuietDepartures() {}

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        // Sooner than channelInactive, and before pending writes fail.
        ctx.channel().closeFuture().addListener(closed -> putLogLast(ctx.pipeline()));
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (EndOfInput.isSignalledBy(event)) {
            putLogLast(ctx.pipeline());
        }
        ctx.fireUserEventTriggered(event);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        if (Departures.isReportedBy(cause)) {
            putLogLast(ctx.pipeline());
        }
        ctx.fireExceptionCaught(cause);
    }

    private static void putLogLast(ChannelPipeline pipeline) {
        if (!(pipeline.last() instanceof DebugLog)) {
            pipeline.addLast(DEBUG_LOG);
        }
    }

    @Sharable
    private static final class DebugLog extends ChannelInboundHandlerAdapter {
        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            if (!Departures.isReportedBy(cause)) {
                ctx.fireExceptionCaught(cause);
            } else if (ctx.isRemoved() || ctx.equals(ctx.pipeline().lastContext())) {
                LOG.log(System.Logger.Level.DEBUG, "A client has left", cause);
            } else {
                // Handlers have been added behind this one, and see the exception first.
                putLogLast(ctx.pipeline());
                ctx.fireExceptionCaught(cause);
            }
        }
    }
}
