package dev.tautwire.netty.internal.channel;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.ssl.SslHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Finds the TLS sessions that a codec's bytes pass through. One behind the codec belongs to a tunnel instead. */
public final class TlsLayers {
    private TlsLayers() {}

    /** The handlers between this one and the socket, nearest first. The first carries the HTTP; any other, a proxy's. */
    public static List<SslHandler> beneath(ChannelHandlerContext ctx) {
        List<SslHandler> layers = new ArrayList<>(1);
        for (Map.Entry<String, ChannelHandler> entry : ctx.pipeline()) {
            if (entry.getKey().equals(ctx.name())) {
                break;
            }
            if (entry.getValue() instanceof SslHandler tls) {
                layers.add(0, tls);
            }
        }
        return layers;
    }
}
