package dev.tautwire.netty;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.OutgoingHeads;
import dev.tautwire.netty.internal.encode.HttpObjectWriter;
import dev.tautwire.scan.ByteClass;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestEncoder;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** The outbound half of a client connection. */
final class ClientOutput extends HttpObjectWriter<HttpRequest> {
    private final Http1Config config;
    private final ClientSession session;
    private final ChannelFutureListener transportWatch = this::noteTransportFailure;

    /** Where the marker goes; null for the standalone encoder, which is itself what the marker imitates. */
    private @Nullable ChannelHandlerContext codec;

    private @Nullable EncoderMarker marker;
    private boolean insideRequest;
    private boolean hasBody;
    private boolean offersUpgrade;
    private boolean broken;

    ClientOutput(Http1Config config, ClientSession session) {
        this.config = config;
        this.session = session;
        session.attach(this);
    }

    /** A failed write closes the channel with input unread, and only its promise says so, unless that is void. */
    void send(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
        // Reactor Netty writes with a promise that is not void, yet takes listeners only through unvoid().
        write(ctx, message, promise.isVoid() ? promise : promise.unvoid().addListener(transportWatch));
    }

    /** When the peer closes, pending writes fail first, and their listeners close again: that is not our close. */
    void close(ChannelHandlerContext ctx, ChannelPromise promise) {
        if (ctx.channel().isOpen()) {
            session.closeLocally();
        }
        ctx.close(promise);
    }

    private void noteTransportFailure(ChannelFuture write) {
        if (write.cause() instanceof IOException && !(write.cause() instanceof ClosedChannelException)) {
            session.transportFailed();
        }
    }

    void markUpgradesBefore(ChannelHandlerContext ctx) {
        codec = ctx;
    }

    void answered(Exchange exchange, boolean upgradeStillOffered) {
        if (!exchange.hasSwitched() && !upgradeStillOffered) {
            withdrawMarker();
        } else if (exchange.hasSwitched() && !(insideRequest && hasBody)) {
            // A body is finished first. The end of a request without one is no bytes, and callers often omit it.
            insideRequest = false;
            switchToRaw();
        }
    }

    void becomeTransparent() {
        switchToRaw();
    }

    void withdrawMarker() {
        if (marker != null && codec != null && codec.pipeline().context(marker) != null) {
            codec.pipeline().remove(marker);
        }
        marker = null;
    }

    @Override
    protected @Nullable HttpRequest asHead(Object message) {
        if (message instanceof DefaultHttpRequest request) {
            return request;
        }
        return message instanceof HttpRequest request ? request : null;
    }

    @Override
    protected int encodeHead(HeadWriter writer, HttpRequest request, long knownLength) {
        writer.startRequest(request.method().name(), target(request.uri()), minorVersion(request.protocolVersion()));
        addFields(writer, request.headers());
        // A missing Host is the server's to refuse, as with the stock codec; an ambiguous one could be misrouted.
        if (config.validateHost() && writer.request().fields().contains(KnownField.HOST)) {
            writer.requireHost();
        }
        Exchange exchange = session.beginRequest();
        try {
            OutgoingHeads.completeRequest(exchange, writer, body, knownLength);
        } catch (RuntimeException refused) {
            session.cancelRequest();
            throw refused;
        }
        insideRequest = true;
        hasBody = writer.request().bodyLength() != 0;
        offersUpgrade = writer.request().offersUpgrade();
        return BODY;
    }

    /** As the stock encoder spells it: in UTF-8, and with {@code /} for an empty path (RFC 9112 section 3.2.1). */
    private static String target(String uri) {
        byte[] utf8 = uri.getBytes(StandardCharsets.UTF_8);
        String target = ByteClass.latin1(utf8, 0, utf8.length);
        if (target.startsWith("/")) {
            return target;
        }
        int query = target.indexOf('?');
        int pathEnd = query < 0 ? target.length() : query;
        int scheme = target.indexOf("://");
        boolean pathMissing = pathEnd == 0 || (scheme > 0 && target.lastIndexOf('/', pathEnd) == scheme + 2);
        return pathMissing ? target.substring(0, pathEnd) + '/' + target.substring(pathEnd) : target;
    }

    @Override
    protected boolean isClosed() {
        return broken;
    }

    @Override
    protected ChannelPromise ending(ChannelPromise promise) {
        insideRequest = false;
        markUpgrade();
        if (session.endRequest()) {
            switchToRaw();
        }
        return promise;
    }

    @Override
    protected ChannelPromise switching(ChannelPromise promise) {
        return promise;
    }

    @Override
    protected void written() {}

    /** Netty's WebSocket handshaker looks for the stock encoder when its request has been written. */
    private void markUpgrade() {
        if (offersUpgrade && codec != null && marker == null) {
            marker = new EncoderMarker();
            codec.pipeline().addBefore(codec.name(), null, marker);
        }
    }

    /** A request refused whole leaves the connection as it was. Half of one cannot be taken back. */
    @Override
    protected void writeFailed(ChannelHandlerContext ctx) {
        if (insideRequest) {
            broken = true;
            session.closeLocally();
            ctx.close();
        }
    }

    private static final class EncoderMarker extends HttpRequestEncoder {
        @Override
        public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
            ctx.write(message, promise);
        }
    }
}
