package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.GET;
import static dev.tautwire.netty.install.Wire.OFFER;
import static dev.tautwire.netty.install.Wire.OK;
import static dev.tautwire.netty.install.Wire.SWITCH;
import static dev.tautwire.netty.install.Wire.bytes;
import static dev.tautwire.netty.install.Wire.handlers;
import static dev.tautwire.netty.install.Wire.received;
import static dev.tautwire.netty.install.Wire.sent;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpClientUpgradeHandler;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import io.netty.handler.codec.http2.Http2ClientUpgradeCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InstallTest {
    @RegisterExtension
    final Channels channels = new Channels();

    private EmbeddedChannel server() {
        EmbeddedChannel channel = channels.open(new HttpServerCodec());
        Http1ServerCodec.install(channel.pipeline());
        return channel;
    }

    private EmbeddedChannel client() {
        EmbeddedChannel channel = channels.open(new HttpClientCodec());
        Http1ClientCodec.install(channel.pipeline());
        return channel;
    }

    static void assertServes(EmbeddedChannel channel) {
        for (int round = 0; round < 2; round++) {
            channel.writeInbound(bytes(GET));
            assertEquals(List.of("ours"), received(channel));
            channel.writeOutbound(Wire.ok());
            assertEquals(OK, sent(channel));
        }
    }

    static void assertFetches(EmbeddedChannel channel) {
        for (int round = 0; round < 2; round++) {
            channel.writeOutbound(Wire.get());
            assertEquals(GET, sent(channel));
            channel.writeInbound(bytes(OK));
            assertEquals(List.of("ours"), received(channel));
        }
    }

    @Test
    void oursDoesTheWorkAndTheStockCodecIsStillFound() {
        HttpServerCodec stock = new HttpServerCodec();
        EmbeddedChannel channel = channels.open();
        Http1ServerCodec.install(channel.pipeline().addLast("codec", stock));
        assertServes(channel);
        assertSame(stock, channel.pipeline().get("codec"));
        assertFetches(client());
    }

    @Test
    void nothingIsPutAheadOfOurServerCodec() {
        assertEquals(Http1ServerCodec.class, server().pipeline().first().getClass());
    }

    @Test
    void installingTwiceChangesNothing() {
        EmbeddedChannel channel = server();
        List<String> before = handlers(channel);
        Http1ServerCodec.install(channel.pipeline());
        assertEquals(before, handlers(channel));
    }

    @Test
    void replacingTheStockCodecHandsOnBufferedBytesAtOnce() {
        EmbeddedChannel channel = server();
        channel.writeInbound(bytes(OFFER + "early"));
        assertEquals(List.of("ours"), received(channel));
        channel.pipeline().replace(HttpServerCodec.class, "next", new ChannelInboundHandlerAdapter());
        assertEquals(List.of("early"), received(channel));
        channel.writeOutbound(bytes("raw"));
        assertEquals("raw", sent(channel));
        assertEquals(List.of("ChannelInboundHandlerAdapter"), handlers(channel));
    }

    @Test
    void removingTheStockClientCodecHandsOnBufferedBytesAtOnce() {
        EmbeddedChannel channel = client();
        channel.writeOutbound(Wire.get());
        channel.writeInbound(bytes("HTTP/1."));
        channel.pipeline().remove(HttpClientCodec.class);
        assertEquals(List.of("HTTP/1."), received(channel));
        channel.writeInbound(bytes("more"));
        assertEquals(List.of("more"), received(channel));
        assertNull(channel.pipeline().get(Http1ClientCodec.class));
    }

    @Test
    void bytesOfATunnelPassTheStockCodec() {
        EmbeddedChannel channel = server();
        channel.writeInbound(bytes(OFFER + "early\r\n"));
        channel.writeOutbound(Wire.switching());
        channel.runPendingTasks();
        assertEquals(SWITCH, sent(channel));
        assertEquals(List.of("ours", "early\r\n"), received(channel));
        channel.pipeline().remove(HttpServerCodec.class);
        channel.writeInbound(bytes("late"));
        assertEquals(List.of("late"), received(channel));
        assertEquals(List.of(), handlers(channel));
    }

    @Test
    void bothWebSocketHandshakersWork() {
        EmbeddedChannel server = server();
        server.pipeline().addLast(new HttpObjectAggregator(1024), new WebSocketServerProtocolHandler("/"));
        EmbeddedChannel client = client();
        client.pipeline()
                .addLast(new HttpObjectAggregator(1024))
                .addLast(new WebSocketClientProtocolHandler(WebSocketClientProtocolConfig.newBuilder()
                        .webSocketUri("ws://a/")
                        .build()))
                .fireChannelActive();
        Wire.exchange(client, server);
        for (EmbeddedChannel end : List.of(client, server)) {
            end.writeOutbound(new TextWebSocketFrame("hello"));
        }
        Wire.exchange(client, server);
        for (EmbeddedChannel end : List.of(client, server)) {
            assertEquals(List.of("TextWebSocketFrame"), received(end));
            assertEquals(
                    List.of(),
                    handlers(end).stream()
                            .filter(name -> !name.startsWith("WebSocket") && !name.equals("Utf8FrameValidator"))
                            .toList());
        }
    }

    @Test
    void stockHalvesAreReplacedUnderTheirNames() {
        EmbeddedChannel server = channels.open();
        server.pipeline().addLast("in", new HttpRequestDecoder()).addLast("out", new HttpResponseEncoder());
        Http1ServerCodec.install(server.pipeline());
        assertServes(server);
        assertEquals(Http1RequestDecoder.class, server.pipeline().get("in").getClass());

        EmbeddedChannel client = channels.open(new HttpResponseDecoder(), new HttpRequestEncoder());
        Http1ClientCodec.install(client.pipeline());
        assertFetches(client);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Host", "Content-Length", "body", "<end>"})
    void aStockCodecInsideAnExchangeIsLeftToWork(String installBefore) {
        String request = "PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\n\r\nbody";
        int split = (request + "<end>").indexOf(installBefore);
        EmbeddedChannel channel = channels.open(new HttpServerCodec());
        channel.writeInbound(bytes(request.substring(0, split)));
        Http1ServerCodec.install(channel.pipeline());
        channel.writeInbound(bytes(request.substring(split)));
        channel.writeOutbound(Wire.ok());
        assertEquals(List.of("stock"), received(channel));
        assertEquals(OK, sent(channel));
        assertEquals(List.of("HttpServerCodec"), handlers(channel));

        Http1ServerCodec.install(channel.pipeline());
        assertServes(channel);
    }

    @Test
    void aStockClientCodecThatAwaitsAResponseIsLeftToWork() {
        EmbeddedChannel channel = channels.open(new HttpClientCodec());
        channel.writeOutbound(Wire.get());
        Http1ClientCodec.install(channel.pipeline());
        channel.writeInbound(bytes(OK));
        assertEquals(List.of("stock"), received(channel));
    }

    @Test
    void installingAsksForNoRead() {
        List<String> reads = new ArrayList<>();
        EmbeddedChannel channel = channels.open();
        channel.config().setAutoRead(false);
        channel.pipeline().addLast(new ChannelOutboundHandlerAdapter() {
            @Override
            public void read(ChannelHandlerContext ctx) {
                reads.add("read");
            }
        });
        Http1ServerCodec.install(channel.pipeline().addLast(new HttpServerCodec()));
        assertServes(channel);
        assertEquals(List.of(), reads);
    }

    @Test
    void nettysClientUpgradeHandlerWorks() {
        HttpClientCodec stock = new HttpClientCodec();
        var http2 =
                new Http2ClientUpgradeCodec(Http2FrameCodecBuilder.forClient().build());
        EmbeddedChannel channel = channels.open(stock, new HttpClientUpgradeHandler(stock, http2, 1024));
        Http1ClientCodec.install(channel.pipeline());
        channel.writeOutbound(Wire.get());
        channel.releaseOutbound();
        channel.writeInbound(bytes(SWITCH.replace("tcp", "h2c") + "\0\0\0\4\0\0\0\0\0"));
        assertEquals(List.of("DefaultHttp2SettingsFrame"), received(channel));
        assertEquals("PRI * HTTP/2.0", sent(channel).substring(0, 14));
        assertEquals(List.of("Http2FrameCodec"), handlers(channel));
    }

    @Test
    @Timeout(30)
    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups.
    void oursRunsOnTheExecutorOfTheStockCodec() throws Exception {
        EventLoopGroup group = Transport.nio().newEventLoopGroup(1);
        EventExecutor executor = new DefaultEventExecutor();
        CompletableFuture<EventExecutor> used = new CompletableFuture<>();
        ChannelHandler application = new SimpleChannelInboundHandler<HttpRequest>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, HttpRequest request) {
                used.complete(ctx.pipeline().context(Http1ServerCodec.class).executor());
                ctx.writeAndFlush(Wire.ok());
            }
        };
        var server = Transport.nio().serverBootstrap(group).childHandler(new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                Http1ServerCodec.install(channel.pipeline().addLast(executor, new HttpServerCodec(), application));
            }
        });
        try (Socket socket = new Socket()) {
            socket.connect(server.bind("127.0.0.1", 0).sync().channel().localAddress());
            socket.getOutputStream().write(GET.getBytes(ISO_8859_1));
            assertEquals(OK, new String(socket.getInputStream().readNBytes(OK.length()), ISO_8859_1));
            assertSame(executor, used.get());
        } finally {
            group.shutdownGracefully(100, 5000, TimeUnit.MILLISECONDS).sync();
            executor.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }

    @Test
    void aStockCodecThatIsAddedAfterwardsIsTakenOver() {
        EmbeddedChannel server = channels.open();
        Http1ServerCodec.install(server.pipeline());
        server.pipeline().addLast(new HttpServerCodec());
        assertServes(server);
        assertEquals(handlers(server()), handlers(server));

        EmbeddedChannel client = client();
        client.pipeline().remove(HttpClientCodec.class);
        client.pipeline().addFirst(new HttpClientCodec());
        assertFetches(client);
        assertEquals(handlers(client()), handlers(client));
    }
}
