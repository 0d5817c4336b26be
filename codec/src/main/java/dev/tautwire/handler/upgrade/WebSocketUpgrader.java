package dev.tautwire.handler.upgrade;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static io.netty.handler.codec.http.HttpHeaderNames.SEC_WEBSOCKET_KEY;
import static io.netty.handler.codec.http.HttpHeaderNames.SEC_WEBSOCKET_PROTOCOL;
import static io.netty.handler.codec.http.HttpHeaderNames.SEC_WEBSOCKET_VERSION;
import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;
import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static io.netty.handler.codec.http.HttpResponseStatus.UPGRADE_REQUIRED;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.tautwire.handler.internal.Responses;
import dev.tautwire.handler.internal.Targets;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerUpgradeHandler.SourceCodec;
import io.netty.handler.codec.http.websocketx.Utf8FrameValidator;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Accepts WebSocket connections (RFC 6455), using Netty's {@link WebSocketServerProtocolHandler}. Your handler gets its
 * {@code HandshakeComplete} event, then the data frames. Reading pauses while the peer is not reading, and the
 * connection closes when the peer stops sending. Origin is not checked. This class is immutable.
 *
 * <p>A connection sends exactly one close frame: 1000 when you close the channel, 1001 at shutdown, 1011 when your
 * handler lets an exception pass, and 1002, 1007 or 1009 when the peer breaks the protocol.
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
    private final Duration pingInterval;

    private WebSocketUpgrader(
            Supplier<? extends ChannelHandler> handlers,
            @Nullable String path,
            WebSocketServerProtocolConfig config,
            Duration pingInterval) {
        this.handlers = handlers;
        this.path = path;
        this.config = config;
        this.pingInterval = pingInterval;
    }

    /** Accepts on any path, and gives each connection a handler from the supplier; it may be an initializer. */
    public static WebSocketUpgrader of(Supplier<? extends ChannelHandler> handlers) {
        // WebSocketClosing does the closing, so Netty's is turned off.
        WebSocketServerProtocolConfig config = WebSocketServerProtocolConfig.newBuilder()
                .maxFramePayloadLength(DEFAULT_MAX_FRAME_SIZE)
                .closeOnProtocolViolation(false)
                .withUTF8Validator(false)
                .sendCloseFrame(null)
                .forceCloseTimeoutMillis(-1)
                .build();
        return new WebSocketUpgrader(requireNonNull(handlers, "handlers"), null, config, Duration.ZERO);
    }

    /** A copy that accepts only on this path, as it is spelled in the request, with any query. */
    public WebSocketUpgrader at(String path) {
        if (!path.startsWith("/")) {
            throw new IllegalArgumentException("a path begins with a slash: " + path);
        }
        return new WebSocketUpgrader(handlers, path, config, pingInterval);
    }

    /** A copy that closes with status 1009 on a frame of more than this many bytes. The default is 1 MiB. */
    public WebSocketUpgrader maxFrameSize(int bytes) {
        if (bytes <= 0) {
            throw new IllegalArgumentException("maxFrameSize must be positive: " + bytes);
        }
        return new WebSocketUpgrader(
                handlers, path, config.toBuilder().maxFramePayloadLength(bytes).build(), pingInterval);
    }

    /** A copy that agrees to the first of the client's subprotocols that is among these. */
    public WebSocketUpgrader subprotocols(String... names) {
        return new WebSocketUpgrader(
                handlers,
                path,
                config.toBuilder().subprotocols(String.join(",", names)).build(),
                pingInterval);
    }

    /**
     * A copy that finds dead peers. A peer that has sent nothing for this long gets a ping. If it then sends nothing for
     * as long again, the connection is reset. The default is zero, which sends no pings.
     */
    public WebSocketUpgrader pingInterval(Duration interval) {
        if (interval.isNegative()) {
            throw new IllegalArgumentException("pingInterval must not be negative: " + interval);
        }
        return new WebSocketUpgrader(handlers, path, config, interval);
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
        FullHttpRequest request = offer.wholeRequest();
        // Netty reads only the first line of this list. RFC 6455 section 11.3.4.
        List<String> subprotocols = request.headers().getAll(SEC_WEBSOCKET_PROTOCOL);
        if (subprotocols.size() > 1) {
            request.headers().set(SEC_WEBSOCKET_PROTOCOL, String.join(",", subprotocols));
        }
        offer.handOver(List.of(request), () -> install(offer, application));
    }

    private void install(UpgradeOffer offer, ChannelHandler application) {
        ChannelPipeline pipeline = offer.channel().pipeline();
        pipeline.addFirst(new ReadWhileWritable());
        if (!pingInterval.isZero()) {
            pipeline.addFirst(new WebSocketPings(offer.channel(), NANOSECONDS.convert(pingInterval)));
        }
        WebSocketServerProtocolConfig forTarget =
                config.toBuilder().websocketPath(offer.request().uri()).build();
        offer.install(
                new Utf8FrameValidator(true),
                new WebSocketServerProtocolHandler(forTarget),
                application,
                new WebSocketFailures());
        pipeline.addAfter(endOfHttpCodec(offer.context()), null, new WebSocketClosing());
        // For the handlers that an initializer has added to the end of the pipeline.
        pipeline.addLast(new WebSocketFailures());
    }

    /** The name of the HTTP codec's last handler. The handshake puts the frame codec in the HTTP codec's place. */
    private static String endOfHttpCodec(ChannelHandlerContext ctx) {
        String name = ctx.name();
        for (Map.Entry<String, ChannelHandler> entry : ctx.pipeline()) {
            ChannelHandler handler = entry.getValue();
            if (handler instanceof SourceCodec
                    || handler instanceof HttpRequestDecoder
                    || handler instanceof HttpResponseEncoder) {
                name = entry.getKey();
            }
        }
        return name;
    }
}
