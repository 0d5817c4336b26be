package dev.tautwire.handler.caller;

import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.internal.headers.StockNames;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.AsciiString;

/**
 * Makes {@link Caller#of(io.netty.channel.Channel, HttpRequest)} use the X-Forwarded or Forwarded headers of trusted
 * proxies. From all other requests it strips Forwarded, X-Real-IP, and X-Forwarded-For, -Proto, -Host and -Port. Other
 * headers, such as X-Forwarded-Prefix, pass as the client sent them. Add it after the codec.
 *
 * <p>From a trusted proxy's requests, it strips only the kind of header that the proxy does not write. The rest may
 * still contain addresses that the client forged, so use {@link Caller} instead of reading them.
 */
@ChannelHandler.Sharable
public final class ForwardedHandler extends ChannelInboundHandlerAdapter {
    private static final AsciiString[] STANDARD = {StockNames.FORWARDED};
    private static final AsciiString[] CUSTOMARY = {
        StockNames.X_FORWARDED_FOR,
        StockNames.X_FORWARDED_PROTO,
        StockNames.X_FORWARDED_HOST,
        StockNames.X_FORWARDED_PORT,
        StockNames.X_REAL_IP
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
            stripUnbelieved(ctx, request.headers());
            // The headers of a failed head stop at the fault, and the proxy's own line may stand after it.
            if (request.decoderResult().isFailure()) {
                strip(request.headers(), honoured);
            }
        }
        ctx.fireChannelRead(message);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof RefusalEvent refusal) {
            stripUnbelieved(ctx, refusal.fields());
        }
        ctx.fireUserEventTriggered(event);
    }

    private void stripUnbelieved(ChannelHandlerContext ctx, HttpHeaders fields) {
        strip(fields, neverHonoured);
        if (hasAny(fields, honoured) && !Peer.of(ctx.channel()).mayForward()) {
            strip(fields, honoured);
        }
    }

    private static boolean hasAny(HttpHeaders fields, AsciiString[] names) {
        for (AsciiString name : names) {
            if (fields.contains(name)) {
                return true;
            }
        }
        return false;
    }

    private static void strip(HttpHeaders fields, AsciiString[] names) {
        for (AsciiString name : names) {
            fields.remove(name);
        }
    }
}
