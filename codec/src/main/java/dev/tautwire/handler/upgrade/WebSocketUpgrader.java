package dev.tautwire.handler.upgrade;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static io.netty.handler.codec.http.HttpHeaderNames.SEC_WEBSOCKET_KEY;
import static io.netty.handler.codec.http.HttpHeaderNames.SEC_WEBSOCKET_VERSION;
import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;
import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static io.netty.handler.codec.http.HttpResponseStatus.UPGRADE_REQUIRED;
import static java.util.Objects.requireNonNull;

import dev.tautwire.handler.internal.Responses;
import dev.tautwire.handler.internal.Targets;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * WebSocket (RFC 6455), on Netty's {@link WebSocketServerProtocolHandler}, which does the handshake, pings and closing.
 * Your handler gets its {@code HandshakeComplete} event, then the data frames. Reading pauses while the peer is not
 * reading, and the connection closes when the peer stops sending. Origin is not checked. Immutable.
 *
 * <pre>{@code
 * Upgrader chat = WebSocketUpgrader.of(Chat::new).at("/chat").subprotocols("chat.v2");
 * }</pre>
 */
public final class WebSocketUpgrader implements Upgrader {
    private static final String VERSION = "13";
    private static final int DEFAULT_MAX_FRAME_SIZE = 1 << 20;
    /** Sixteen bytes in base 64. RFC 6455 section 4.2.1. */
    private static final Pattern KEY = Pattern.compile("[A-Za-z0-9+/]{22}==");

    private final Supplier<? extends ChannelHandler> handlers;
    private final @Nullable String path;
    private final WebSocketServerProtocolConfig config;

    private WebSocketUpgrader(
            Supplier<? extends ChannelHandler> handlers, @Nullable String path, WebSocketServerProtocolConfig config) {
        this.handlers = handlers;
        this.path = path;
        this.config = config;
    }

    /** Accepts on any path, and gives each connection a handler from the supplier; it may be an initializer. */
    public static WebSocketUpgrader of(Supplier<? extends ChannelHandler> handlers) {
        WebSocketServerProtocolConfig config = WebSocketServerProtocolConfig.newBuilder()
                .maxFramePayloadLength(DEFAULT_MAX_FRAME_SIZE)
                .build();
        return new WebSocketUpgrader(requireNonNull(handlers, "handlers"), null, config);
    }

    /** A copy that accepts only on this path, as it is spelled in the request, with any query. */
    public WebSocketUpgrader at(String path) {
        if (!path.startsWith("/")) {
            throw new IllegalArgumentException("a path begins with a slash: " + path);
        }
        return new WebSocketUpgrader(handlers, path, config);
    }

    /** A copy that closes with status 1009 on a frame of more than this many bytes. The default is 1 MiB. */
    public WebSocketUpgrader maxFrameSize(int bytes) {
        if (bytes <= 0) {
            throw new IllegalArgumentException("maxFrameSize must be positive: " + bytes);
        }
        return new WebSocketUpgrader(
                handlers, path, config.toBuilder().maxFramePayloadLength(bytes).build());
    }

    /** A copy that agrees to the first of the client's subprotocols that is among these. */
    public WebSocketUpgrader subprotocols(String... names) {
        return new WebSocketUpgrader(
                handlers,
                path,
                config.toBuilder().subprotocols(String.join(",", names)).build());
    }

    @Override
    public String protocol() {
        return "websocket";
    }

    @Override
    public void consider(UpgradeOffer offer) {
        HttpRequest request = offer.request();
        if (!request.method().equals(HttpMethod.GET) || (path != null && !path.equals(Targets.path(request.uri())))) {
            return;
        }
        if (!VERSION.equals(request.headers().get(SEC_WEBSOCKET_VERSION))) {
            FullHttpResponse refusal = Responses.text(UPGRADE_REQUIRED, "Unsupported WebSocket version\n");
            refusal.headers().set(CONNECTION, UPGRADE).set(UPGRADE, protocol()).set(SEC_WEBSOCKET_VERSION, VERSION);
            offer.refuse(refusal);
        } else if (!KEY.matcher(request.headers().get(SEC_WEBSOCKET_KEY, "")).matches()) {
            offer.refuse(Responses.text(BAD_REQUEST, "Missing or malformed Sec-WebSocket-Key\n"));
        } else {
            accept(offer);
        }
    }

    private void accept(UpgradeOffer offer) {
        ChannelHandler application = requireNonNull(handlers.get(), "handler");
        WebSocketServerProtocolConfig forTarget =
                config.toBuilder().websocketPath(offer.request().uri()).build();
        offer.channel().pipeline().addFirst(new ReadWhileWritable());
        offer.handOver(List.of(offer.wholeRequest()), new WebSocketServerProtocolHandler(forTarget), application);
    }
}
