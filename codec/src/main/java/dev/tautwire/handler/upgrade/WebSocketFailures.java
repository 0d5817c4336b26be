package dev.tautwire.handler.upgrade;

import dev.tautwire.handler.internal.Departures;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;

/**
 * Closes a WebSocket with the right status when the application lets an exception pass. A peer's fault is logged at
 * DEBUG; any other exception is passed on.
 */
final class WebSocketFailures extends ChannelInboundHandlerAdapter {
    private static final System.Logger LOG = System.getLogger(WebSocketUpgrader.class.getName());

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        WebSocketCloseStatus status = statusFor(cause);
        ChannelHandlerContext place = ctx.pipeline().context(WebSocketClosing.class);
        if (place != null) {
            ((WebSocketClosing) place.handler()).closeWith(place, status);
        }
        boolean peersFault = !status.equals(WebSocketCloseStatus.INTERNAL_SERVER_ERROR)
                || Departures.isReportedBy(cause)
                || Departures.isRefusedHandshake(cause);
        if (peersFault && isLastOfItsKind(ctx)) {
            LOG.log(System.Logger.Level.DEBUG, "Closing a WebSocket", cause);
        } else {
            ctx.fireExceptionCaught(cause);
        }
    }

    /** Handlers of the application may stand between this one and the next, and must see the exception too. */
    private boolean isLastOfItsKind(ChannelHandlerContext ctx) {
        return ctx.pipeline().toMap().values().stream()
                .filter(WebSocketFailures.class::isInstance)
                .reduce(this, (earlier, later) -> later)
                .equals(this);
    }

    private static WebSocketCloseStatus statusFor(Throwable cause) {
        if (cause instanceof CorruptedWebSocketFrameException fault) {
            return fault.closeStatus();
        }
        // WebSocketFrameAggregator throws this.
        return cause instanceof TooLongFrameException
                ? WebSocketCloseStatus.MESSAGE_TOO_BIG
                : WebSocketCloseStatus.INTERNAL_SERVER_ERROR;
    }
}
