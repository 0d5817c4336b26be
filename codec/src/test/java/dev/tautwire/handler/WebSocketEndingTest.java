package dev.tautwire.handler;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.handler.upgrade.WebSocketUpgrader;
import dev.tautwire.route.Router;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Warnings;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutorGroup;
import java.io.IOException;
import java.net.SocketException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a WebSocket ends, as the JDK's client and a raw socket see it. */
@ParameterizedClass
@EnumSource(WebSocketEndingTest.Setup.class)
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WebSocketEndingTest {
    enum Setup {
        UPGRADE_HANDLER,
        ROUTE,
        ROUTE_WITH_INITIALIZER,
        ROUTE_ON_GROUP
    }

    private static final HttpClient CLIENT = HttpClient.newHttpClient();
    private static final String GOING_AWAY = "\3\u00e9";
    private static final int LARGE = 500_000;

    @Parameter
    Setup setup;

    private final Servers servers = new Servers();
    private final Warnings warnings = new Warnings();
    private final EventExecutorGroup group = new DefaultEventExecutorGroup(1);
    private final List<String> received = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Channel> serverSide = new CompletableFuture<>();
    private final CompletableFuture<Integer> closeCode = new CompletableFuture<>();
    private final CountDownLatch pings = new CountDownLatch(3);
    private final Http1ServerBuilder builder = servers.builder().shutdownTimeout(Duration.ofSeconds(40));
    private Duration pingInterval = Duration.ZERO;

    @AfterEach
    void stop() {
        warnings.close();
        servers.close();
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS);
    }

    @Test
    void shutdownSends1001() throws Exception {
        Http1Server server = start();
        connectJdk(server);
        server.close();
        assertThat(closeCode.get()).isEqualTo(1001);
    }

    @Test
    void anExceptionSends1011AndIsLogged() throws Exception {
        connectJdk(start()).sendText("throw", true);
        assertThat(closeCode.get()).isEqualTo(1011);
        Servers.eventually(() -> warnings.messages().toString().contains("a bug"));
    }

    @Test
    void thePeersCloseIsEchoed() throws Exception {
        connectJdk(start()).sendClose(4999, "");
        assertThat(closeCode.get()).isEqualTo(4999);
        serverSide.get().closeFuture().sync();
    }

    /** The statuses 1005, 5000 and 65535, a reserved opcode, bad UTF-8, and the text "close". */
    @ParameterizedTest
    @CsvSource({
        "136, 03ed, 1002",
        "136, 1388, 1002",
        "136, ffff, 1002",
        "131, 00, 1002",
        "129, ff, 1007",
        "129, 636c6f7365, 1000"
    })
    void exactlyOneCloseFrameIsSent(int firstByte, String hexPayload, int code) throws Exception {
        try (Wire client = handshake(Wire.to(start()))) {
            String sent = Bytes.text(HexFormat.of().parseHex(hexPayload));
            String answer = client.send(frame(firstByte, sent)).readToEnd();
            assertThat(answer).startsWith("\u0088").hasSize(2 + answer.charAt(1));
            assertThat(answer.charAt(2) << 8 | answer.charAt(3)).isEqualTo(code);
            client.send(frame(0x81, "late"));
        }
        serverSide.get().closeFuture().sync();
        assertThat(received).doesNotContain("late");
        assertThat(warnings.messages()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void outputSurvivesAFrameSentAfterShutdown(boolean tls) throws Exception {
        if (tls) {
            builder.tls(Servers.tls());
        }
        Http1Server server = start();
        try (Wire plain = Wire.to(server)) {
            Wire client = handshake(tls ? plain.secured("TLSv1.3") : plain);
            Channel channel = serverSide.get();
            channel.writeAndFlush(new BinaryWebSocketFrame(Unpooled.wrappedBuffer(new byte[LARGE])));
            server.shutdown();
            // Time for a close that does not wait for the peer.
            channel.closeFuture().await(400);
            String answer = client.send(frame(0x81, "late")).readToEnd();
            assertThat(answer.substring(10 + LARGE)).contains(GOING_AWAY);
        }
    }

    @Test
    void shutdownWaitsForTheEndsOfFragmentedMessages() throws Exception {
        Http1Server server = start();
        try (Wire client = handshake(Wire.to(server))) {
            Channel channel = serverSide.get();
            channel.writeAndFlush(new TextWebSocketFrame(false, 0, "first"));
            client.send(frame(0x01, "begun")).readThrough("first");
            Servers.eventually(() -> received.contains("begun"));
            server.shutdown();
            channel.closeFuture().await(400);
            channel.writeAndFlush(new ContinuationWebSocketFrame(true, 0, "last"));
            assertThat(client.readThrough("last")).isEqualTo("\u0080\4last");
            assertThat(client.send(frame(0x89, "open")).readThrough("open")).isEqualTo("\u008a\4open");
            assertThat(client.send(frame(0x80, "")).readToEnd()).contains(GOING_AWAY);
        }
    }

    @Test
    void aMessageThatEndsDuringShutdownGetsItsReply() throws Exception {
        Http1Server server = start();
        try (Wire client = handshake(Wire.to(server))) {
            client.send(frame(0x01, "begun"));
            Servers.eventually(() -> received.contains("begun"));
            server.shutdown();
            serverSide.get().closeFuture().await(400);
            assertThat(client.send(frame(0x80, "echo")).readToEnd())
                    .startsWith("\u0081\4echo")
                    .contains(GOING_AWAY);
        }
    }

    @Test
    void aPeerThatIgnoresThePingIsReset() throws Exception {
        pingInterval = Duration.ofMillis(100);
        try (Wire client = handshake(Wire.to(start()))) {
            client.readThrough("\u0089\0");
            assertThatThrownBy(client::readToEnd).isInstanceOf(SocketException.class);
        }
    }

    @Test
    void aPeerThatAnswersPingsStays() throws Exception {
        pingInterval = Duration.ofMillis(500);
        connectJdk(start());
        pings.await();
        assertThat(closeCode).isNotDone();
    }

    private Http1Server start() throws IOException {
        WebSocketUpgrader upgrader = WebSocketUpgrader.of(
                        setup == Setup.ROUTE_WITH_INITIALIZER ? Initializer::new : Application::new)
                .pingInterval(pingInterval);
        if (setup == Setup.UPGRADE_HANDLER) {
            return servers.start(builder.upgrader(upgrader));
        }
        Router router =
                Router.builder().get("/", call -> call.upgrade(upgrader)).build();
        EventExecutorGroup executors = setup == Setup.ROUTE_ON_GROUP ? group : null;
        return servers.start(builder.application(pipeline -> pipeline.addLast(executors, router.newHandler())));
    }

    private WebSocket connectJdk(Http1Server server) throws Exception {
        WebSocket.Listener listener = new WebSocket.Listener() {
            @Override
            public CompletionStage<?> onPing(WebSocket socket, ByteBuffer message) {
                pings.countDown();
                socket.request(1);
                return null;
            }

            @Override
            public CompletionStage<?> onClose(WebSocket socket, int code, String reason) {
                closeCode.complete(code);
                return null;
            }

            @Override
            public void onError(WebSocket socket, Throwable error) {
                closeCode.completeExceptionally(error);
            }
        };
        URI url = URI.create("ws://" + server.url().getAuthority() + "/");
        return CLIENT.newWebSocketBuilder().buildAsync(url, listener).get();
    }

    private static Wire handshake(Wire client) throws IOException {
        client.send(Wire.get(
                "/",
                "Connection: Upgrade",
                "Upgrade: websocket",
                "Expect: 100-continue",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="));
        assertThat(client.readThrough("\r\n\r\n")).startsWith("HTTP/1.1 100");
        assertThat(client.readThrough("\r\n\r\n")).startsWith("HTTP/1.1 101");
        return client;
    }

    private static String frame(int firstByte, String payload) {
        return "" + (char) firstByte + (char) (0x80 | payload.length()) + "\0\0\0\0" + payload;
    }

    private final class Initializer extends ChannelInitializer<Channel> {
        @Override
        protected void initChannel(Channel channel) {
            channel.pipeline().addLast(new Application());
        }
    }

    private final class Application extends SimpleChannelInboundHandler<WebSocketFrame> {
        @Override
        public void handlerAdded(ChannelHandlerContext ctx) {
            serverSide.complete(ctx.channel());
        }

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, WebSocketFrame frame) {
            String text = frame.content().toString(UTF_8);
            received.add(text);
            if (text.equals("echo")) {
                ctx.writeAndFlush(new TextWebSocketFrame(text));
            }
            if (text.equals("throw")) {
                throw new IllegalStateException("a bug");
            }
            if (text.equals("close")) {
                ctx.close();
            }
        }
    }
}
