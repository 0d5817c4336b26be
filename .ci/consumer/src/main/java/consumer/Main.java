package consumer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.Tautwire;
import dev.tautwire.handler.Http1Server;
import dev.tautwire.handler.upgrade.WebSocketUpgrader;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import dev.tautwire.route.Router;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * A smoke test of the bare codecs, {@code install} and the builder, over HTTP and WebSocket. The arguments are the version, transport,
 * content coding and scanner to expect.
 */
public final class Main {
    private static final String BODY = "hello ".repeat(1000);

    public static void main(String[] args) throws Exception {
        expect(args[0], Tautwire.version());
        expect(args[1], Transport.best().name());
        expect(args[3], Transport.scannerName());
        EventLoopGroup group = Transport.best().newEventLoopGroup(1);
        try {
            serveWithCodec(group, pipeline -> pipeline.addLast(new Http1ServerCodec(new HttpDecoderConfig())));
            serveWithCodec(group, pipeline -> {
                Http1ServerCodec.install(pipeline.addLast(new HttpServerCodec()), Http1Config.stockCompatible());
                expect(true, pipeline.get(Http1ServerCodec.class) != null);
            });
            serveWithBuilder(group, args[2]);
        } finally {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS);
        }
    }

    private static void serveWithCodec(EventLoopGroup group, Consumer<ChannelPipeline> addCodec) throws Exception {
        ChannelInitializer<Channel> initializer = new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                addCodec.accept(channel.pipeline());
                channel.pipeline()
                        .addLast(new HttpObjectAggregator(1024), new WebSocketServerProtocolHandler("/ws"))
                        .addLast(new Hello(), new Echo());
            }
        };
        Channel listener = Transport.best()
                .serverBootstrap(group)
                .childHandler(initializer)
                .bind("127.0.0.1", 0)
                .sync()
                .channel();
        exchange(new Client(group, listener.localAddress()), "identity");
    }

    private static void serveWithBuilder(EventLoopGroup group, String coding) throws Exception {
        Router router = Router.builder().get("/", call -> call.respond(HttpResponseStatus.OK, BODY)).build();
        try (Http1Server server = Http1Server.builder()
                .port(0)
                .upgrader(WebSocketUpgrader.of(Echo::new).at("/ws"))
                .application(pipeline -> pipeline.addLast(router.newHandler()))
                .start()) {
            expect(true, Discovered.started);
            exchange(new Client(group, server.localAddress()), coding);
        }
    }

    private static void exchange(Client client, String coding) throws Exception {
        expect(coding + " " + BODY, client.get());
        expect("ping", client.converse("ping"));
    }

    private static void expect(Object expected, Object actual) {
        if (!expected.equals(actual)) {
            throw new AssertionError("expected " + expected + ", but got " + actual);
        }
    }

    private static final class Hello extends SimpleChannelInboundHandler<HttpRequest> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, HttpRequest request) {
            FullHttpResponse response = new DefaultFullHttpResponse(
                    HttpVersion.HTTP_1_1, HttpResponseStatus.OK, Unpooled.copiedBuffer(BODY, US_ASCII));
            response.headers().setInt("Content-Length", BODY.length());
            ctx.writeAndFlush(response);
        }
    }

    private static final class Echo extends SimpleChannelInboundHandler<TextWebSocketFrame> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, TextWebSocketFrame frame) {
            ctx.writeAndFlush(frame.retain());
        }
    }
}
