package dev.tautwire.handler.caller;

import dev.tautwire.netty.internal.MessageTypes;
import dev.tautwire.netty.internal.headers.StockNames;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.AsciiString;

/**
 * Makes {@link Caller#of(io.netty.channel.Channel, HttpRequest)} honour the forwarded fields of trusted peers, and
 * strips them from anyone else's requests, with X-Forwarded-Port and X-Real-IP. It goes after the codec.
 *
 * <p>A trusted peer's requests lose only the kind of fields that it does not write. The rest stay as they came, with
 * whatever the client claimed on their left, so ask {@link Caller} rather than reading them.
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
            HttpHeaders fields = request.headers();
            strip(fields, neverHonoured);
            if (hasAny(fields, honoured) && !Peer.of(ctx.channel()).mayForward()) {
                strip(fields, honoured);
            }
        }
        ctx.fireChannelRead(message);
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
