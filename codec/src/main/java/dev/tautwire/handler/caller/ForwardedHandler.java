package dev.tautwire.handler.caller;

import dev.tautwire.netty.internal.MessageTypes;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.AsciiString;

/**
 * Makes {@link Caller#of(io.netty.channel.Channel, HttpRequest)} use the X-Forwarded or Forwarded headers of trusted
 * proxies. It strips those headers, and X-Real-IP, from all other requests. Add it after the codec.
 *
 * <p>From a trusted proxy's requests, it strips only the kind of header that the proxy does not write. The rest may
 * still contain addresses that the client forged, so use {@link Caller} instead of reading them.
 */
@ChannelHandler.Sharable
public final class ForwardedHandler extends ChannelInboundHandlerAdapter {
    private static final AsciiString[] STANDARD = {ForwardedParser.FORWARDED};
    private static final AsciiString[] CUSTOMARY = {
        ForwardedParser.X_FORWARDED_FOR,
        ForwardedParser.X_FORWARDED_PROTO,
        ForwardedParser.X_FORWARDED_HOST,
        AsciiString.cached("x-forwarded-port"),
        AsciiString.cached("x-real-ip")
    };

    private final ForwardedParser parser;
    private final AsciiString[] honoured;
    private final AsciiString[] neverHonoured;

    /** For proxies that write X-Forwarded-For, -Proto and -Host. */
    public ForwardedHandler(TrustedProxies proxies) {
        this(proxies, ForwardedFields.X_FORWARDED);
    }

    /** For proxies that write this kind of fields. */
    public ForwardedHandler(TrustedProxies proxies, ForwardedFields fields) {
        parser = new ForwardedParser(proxies, fields);
        honoured = fields == ForwardedFields.FORWARDED ? STANDARD : CUSTOMARY;
        neverHonoured = fields == ForwardedFields.FORWARDED ? CUSTOMARY : STANDARD;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        Peer.of(ctx.channel()).readForwardedWith(parser);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        HttpRequest request = MessageTypes.asRequest(message);
        if (request != null) {
            strip(request, neverHonoured);
            if (!Peer.of(ctx.channel()).mayForward()) {
                strip(request, honoured);
            }
        }
        ctx.fireChannelRead(message);
    }

    private static void strip(HttpRequest request, AsciiString[] names) {
        for (AsciiString name : names) {
            request.headers().remove(name);
        }
    }
}
