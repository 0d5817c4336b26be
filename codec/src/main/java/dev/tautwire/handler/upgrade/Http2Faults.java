package dev.tautwire.handler.upgrade;

import dev.tautwire.handler.internal.Departures;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;

/** Logs an HTTP/2 peer's faults at DEBUG. Netty's codec answers them with GOAWAY and closes the connection. */
final class Http2Faults extends ChannelInboundHandlerAdapter {
    private static final System.Logger LOG = System.getLogger(H2cUpgrader.class.getName());

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        // Netty 4.1.110 and 4.2.0 use a stream that is gone if the peer resets during the upgrade.
        if (Departures.isHttp2Fault(cause)
                || (cause instanceof NullPointerException && !ctx.channel().isActive())) {
            LOG.log(System.Logger.Level.DEBUG, "Closing an HTTP/2 connection", cause);
        } else {
            ctx.fireExceptionCaught(cause);
        }
    }
}
