package dev.tautwire.handler.upgrade;

import static io.netty.handler.codec.http.HttpResponseStatus.FORBIDDEN;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.handler.compress.ResponseCompressor;
import dev.tautwire.handler.spi.Extensions;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import dev.tautwire.route.Router;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Conversation;
import dev.tautwire.testing.NettyFeature;
import dev.tautwire.testing.Warnings;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class UpgradeHandlerTest {
    private static final String KEY = "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==";
    private static final String VERSION = "Sec-WebSocket-Version: 13";
    private static final String HANDSHAKE = offer("GET /ws?a", "WebSocket", KEY, VERSION);
    private static final String FRAME = "\u0081\u0082\0\0\0\0hi";
    private static final String ECHOED = "\u0081\2hi";
    private static final WebSocketUpgrader ECHO =
            WebSocketUpgrader.of(Echo::new).at("/ws");

    private final Conversation client = new Conversation();

    @AfterEach
    void close() {
        client.close();
    }

    @Test
    void webSocketKeepsTheFramesThatFollowItsHandshake() {
        start(ECHO.subprotocols("b", "c"));
        assertThat(client.send(
                        offer("GET /ws", "other, websocket", KEY, VERSION, "Sec-WebSocket-Protocol: a, c") + FRAME))
                .startsWith("HTTP/1.1 101")
                .contains("s3pPLMBiTxaQ9kYGzzhZRbK+xOo=", "sec-websocket-protocol: c")
                .endsWith(ECHOED);
        assertThat(client.channel.pipeline().get(Http1ServerCodec.class)).isNull();
    }

    @Test
    void aCloseRightAfterTheHandshakeSendsItsFrame() {
        start(WebSocketUpgrader.of(() -> new ChannelInboundHandlerAdapter() {
            @Override
            public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
                ctx.close();
            }
        }));
        assertThat(client.send(HANDSHAKE)).startsWith("HTTP/1.1 101").containsOnlyOnce("\u0088");
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void subprotocolsMayComeOnSeveralLines() {
        start(ECHO.subprotocols("b"));
        String lines = "Sec-WebSocket-Protocol: a\r\nSec-WebSocket-Protocol: b";
        assertThat(client.send(offer("GET /ws", "websocket", KEY, VERSION, lines)))
                .contains("sec-websocket-protocol: b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"websocket", "h2c", "echo"})
    void anExpected100ComesBeforeThe101(String protocol) {
        start(ECHO, new H2cUpgrader(new Streams()), new Custom(0, offer -> offer.accept(new DefaultHttpHeaders())));
        assertThat(client.send(
                        offer("GET /ws", protocol, KEY, VERSION, "HTTP2-Settings: AAMAAABk", "Expect: 100-continue")))
                .startsWith("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 101");
    }

    @Test
    void webSocketWorksBehindTheStockCodec() {
        client.start(new HttpServerCodec(), new UpgradeHandler(List.of(ECHO)));
        assertThat(client.send(HANDSHAKE)).startsWith("HTTP/1.1 101");
        assertThat(client.send(FRAME)).isEqualTo(ECHOED);
    }

    @Test
    void refusesBadHandshakesAndStaysHttp() {
        start(ECHO);
        assertThat(client.send(offer("GET /ws", "websocket", KEY, "Sec-WebSocket-Version: 8")))
                .startsWith("HTTP/1.1 426")
                .contains("sec-websocket-version: 13");
        assertThat(client.send(offer("GET /ws", "websocket", VERSION))).startsWith("HTTP/1.1 400");
        assertThat(client.send(HANDSHAKE + FRAME)).endsWith(ECHOED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aHandshakeInHttp10IsRefusedWithoutAWarning(boolean routed) {
        start(ECHO);
        if (routed) {
            client.channel.pipeline().addLast(Router.builder().build().newHandler());
        }
        try (Warnings warnings = new Warnings()) {
            assertThat(client.send(HANDSHAKE.replace("HTTP/1.1", "HTTP/1.0")))
                    .startsWith("HTTP/1.1 400")
                    .endsWith("a WebSocket handshake needs HTTP/1.1\n");
            client.channel.checkException();
            assertThat(warnings.messages()).isEmpty();
        }
    }

    @Test
    void closesOnAFrameOverTheLimit() {
        NettyFeature.EMBEDDED_CHANNEL_DEFERS_TASKS.assume();
        start(ECHO.maxFrameSize(1));
        client.send(HANDSHAKE);
        assertThat(client.send(FRAME)).startsWith("\u0088").contains("\3\u00f1");
        assertThat(client.channel.isOpen()).isFalse();
    }

    static Stream<String> ignoredOffers() {
        return Stream.of(
                offer("GET /elsewhere", "websocket", KEY, VERSION),
                offer("POST /ws", "websocket", KEY, VERSION),
                offer("GET /ws", "unknown"),
                offer("GET /", "h2c", "HTTP2-Settings: AAMAAABk").replace("HTTP/1.1", "HTTP/1.0"),
                HANDSHAKE.replace("Connection:", "Other:"),
                offer("GET /ws", "websocket", KEY, VERSION, "Content-Length: 1") + "x",
                offer("GET /", "h2c"),
                offer("GET /", "h2c", "HTTP2-Settings: !"),
                offer("POST /", "h2c", "HTTP2-Settings: AAMAAABk", "Transfer-Encoding: chunked")
                        + "1\r\nx\r\n0\r\n\r\n");
    }

    @ParameterizedTest
    @MethodSource("ignoredOffers")
    void servesAsHttp1(String request) {
        start(ECHO, new H2cUpgrader(new Streams()));
        assertThat(client.send(request)).isEmpty();
        assertThat(client.channel.inboundMessages()).first().isExactlyInstanceOf(DefaultHttpRequest.class);
        assertThat(client.channel.inboundMessages()).last().isInstanceOf(LastHttpContent.class);
    }

    @Test
    void anAggregatedOfferThatIsDeclinedStaysWhole() {
        client.start(new Http1ServerCodec(), new HttpObjectAggregator(9), new UpgradeHandler(List.of(ECHO)));
        client.send(offer("GET /elsewhere", "websocket", KEY, VERSION));
        assertThat(client.channel.inboundMessages()).singleElement().isInstanceOf(FullHttpRequest.class);
    }

    @Test
    void anOfferWaitsForTheResponsesBeforeIt() {
        start(ECHO);
        assertThat(client.send(Conversation.request("GET /") + HANDSHAKE + FRAME))
                .isEmpty();
        client.channel.writeOutbound(new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.EARLY_HINTS));
        assertThat(client.received()).startsWith("HTTP/1.1 103").doesNotContain("HTTP/1.1 101");
        client.channel.writeOutbound(new DefaultFullHttpResponse(HTTP_1_1, OK));
        assertThat(client.received())
                .startsWith("HTTP/1.1 200")
                .contains("HTTP/1.1 101")
                .endsWith(ECHOED);
    }

    @Test
    void theHeaviestUpgraderThatAnswersWins() {
        List<Upgrader> upgraders = List.of(
                new Custom(1, offer -> offer.refuse(new DefaultFullHttpResponse(HTTP_1_1, FORBIDDEN))),
                new Custom(2, offer -> offer.accept(new DefaultHttpHeaders().set("a", "b"), new Echo())),
                new Custom(3, offer -> {}));
        start(Extensions.load(Upgrader.class, upgraders).toArray(Upgrader[]::new));
        assertThat(client.send(offer("GET /", "Echo") + "early"))
                .startsWith("HTTP/1.1 101")
                .contains("upgrade: echo", "a: b")
                .endsWith("\r\n\r\nearly");
        assertThat(client.send("late")).isEqualTo("late");
        client.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        client.received();
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void anUpgraderThatThrowsGives500() {
        start(WebSocketUpgrader.of(() -> {
            throw new IllegalStateException("secret");
        }));
        assertThatThrownBy(() -> client.send(HANDSHAKE)).hasMessage("secret");
        assertThat(client.received()).startsWith("HTTP/1.1 500").doesNotContain("secret");
    }

    @Test
    void h2cServesTheOfferAsStreamOneAndKeepsWhatFollows() {
        start(new H2cUpgrader(new Streams()));
        String preface = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0";
        String getIndexOnStream3 = "\0\0\3\1\5\0\0\0\3\u0082\u0086\u0085";
        assertThat(client.send(offer("GET /first", "h2c", "HTTP2-Settings: AAMAAABk") + preface + getIndexOnStream3))
                .startsWith("HTTP/1.1 101")
                .containsSubsequence("served /first", "served /index.html");
    }

    @Test
    void webSocketStopsReadingWhileThePeerIsBehind() {
        start(ECHO);
        client.send(HANDSHAKE);
        AtomicInteger reads = new AtomicInteger();
        client.channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void read(ChannelHandlerContext ctx) {
                reads.incrementAndGet();
            }
        });
        client.setWritable(false);
        assertThat(client.send("\u0089\u0080\0\0\0\0")).isEqualTo("\u008a\0");
        assertThat(reads).hasValue(0);
        client.setWritable(true);
        assertThat(reads).hasValue(1);
        assertThat(client.channel.config().isAutoRead()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHalfClosedWebSocketGetsItsAnswersAndIsClosed(boolean awaitsHandshake) throws Exception {
        int frames = awaitsHandshake ? 2000 : 1;
        EventLoopGroup group = Transport.best().newEventLoopGroup(1);
        try (Socket socket = new Socket()) {
            socket.setSoTimeout(20_000);
            socket.connect(listen(group).localAddress());
            socket.getOutputStream().write(Bytes.of(HANDSHAKE));
            String start = awaitsHandshake ? Bytes.text(socket.getInputStream().readNBytes(12)) : "";
            socket.getOutputStream().write(Bytes.of(FRAME.repeat(frames)));
            socket.shutdownOutput();
            assertThat(start + Bytes.text(socket.getInputStream().readAllBytes()))
                    .startsWith("HTTP/1.1 101")
                    .contains("\r\n\r\n" + ECHOED.repeat(frames));
        } finally {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }

    private static Channel listen(EventLoopGroup group) throws InterruptedException {
        return Transport.best()
                .serverBootstrap(group)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        channel.pipeline().addLast(new Http1ServerCodec(), new UpgradeHandler(List.of(ECHO)));
                    }
                })
                .bind(InetAddress.getLoopbackAddress(), 0)
                .sync()
                .channel();
    }

    private void start(Upgrader... upgraders) {
        client.start(
                new Http1ServerCodec(
                        Http1Config.builder().maxPipelinedRequests(4).build()),
                new UpgradeHandler(List.of(upgraders)),
                new ResponseCompressor());
    }

    private static String offer(String methodAndTarget, String protocols, String... fields) {
        Stream<String> offer = Stream.of("Connection: Upgrade, HTTP2-Settings", "Upgrade: " + protocols);
        return Conversation.request(
                methodAndTarget, Stream.concat(offer, Stream.of(fields)).toArray(String[]::new));
    }

    private record Custom(int weight, Consumer<UpgradeOffer> decision) implements Upgrader {
        @Override
        public String protocol() {
            return "echo";
        }

        @Override
        public void consider(UpgradeOffer offer) {
            decision.accept(offer);
        }
    }

    private static final class Echo extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            ctx.writeAndFlush(message);
        }
    }

    @ChannelHandler.Sharable
    private static final class Streams extends SimpleChannelInboundHandler<Http2HeadersFrame> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, Http2HeadersFrame request) {
            ctx.write(new DefaultHttp2HeadersFrame(new DefaultHttp2Headers().status("200")));
            ctx.writeAndFlush(new DefaultHttp2DataFrame(
                    Bytes.buffer("served " + request.headers().path()), true));
        }
    }
}
