package dev.tautwire.handler.upgrade;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.HeldOutput;
import dev.tautwire.handler.internal.LivePipelines;
import dev.tautwire.netty.internal.OptionalJar;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2ServerUpgradeCodec;
import io.netty.handler.ssl.SslHandler;
import java.util.List;

/**
 * Cleartext HTTP/2 by {@code Upgrade: h2c}, on the optional {@code netty-codec-http2}. The request that made the offer
 * becomes stream 1. Offers over TLS are ignored. For prior knowledge as well, see {@link
 * dev.tautwire.netty.H2cServerHandler}.
 *
 * <p>Streams bypass the HTTP/1.1 handlers, and the rules of any proxy that forwards the offer. A {@link
 * dev.tautwire.handler.life.TimeoutHandler} still resets a peer that takes no output.
 */
public final class H2cUpgrader implements Upgrader {
    private static final String SETTINGS = "HTTP2-Settings";

    private final ChannelHandler streamHandler;

    /** Adds this handler, which must be sharable and is usually an initializer, to the channel of each stream. */
    public H2cUpgrader(ChannelHandler streamHandler) {
        OptionalJar.HTTP2.requireFor("h2c");
        this.streamHandler = requireNonNull(streamHandler, "streamHandler");
    }

    @Override
    public String protocol() {
        return "h2c";
    }

    @Override
    public void consider(UpgradeOffer offer) {
        if (offer.channel().pipeline().get(SslHandler.class) != null
                || !offer.request().headers().containsValue(CONNECTION, SETTINGS, true)) {
            return;
        }
        Http2Backlog backlog = new Http2Backlog();
        ChannelHandler streams = LivePipelines.countingChildren(offer.channel(), streamHandler);
        Http2ServerUpgradeCodec http2 =
                new Http2ServerUpgradeCodec(backlog.newFrameCodec(), new Http2MultiplexHandler(streams));
        FullHttpRequest request = offer.wholeRequest();
        // Check the settings first, so that an offer with bad ones is served as an ordinary request.
        if (http2.prepareUpgradeResponse(offer.context(), request, new DefaultHttpHeaders())) {
            // Netty's handler is an aggregator, and would let a full request pass.
            HttpRequest head = new DefaultHttpRequest(
                    request.protocolVersion(), request.method(), request.uri(), request.headers());
            ChannelHandler upgrade = new HttpServerUpgradeHandler(offer.codec(), name -> http2);
            offer.channel().attr(HeldOutput.KEY).set(backlog);
            offer.handOver(
                    List.of(head, LastHttpContent.EMPTY_LAST_CONTENT), () -> offer.install(upgrade, new Http2Faults()));
        }
    }
}
