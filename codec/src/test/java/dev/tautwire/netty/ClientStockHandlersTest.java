package dev.tautwire.netty;

import static dev.tautwire.netty.LoopbackServer.eventually;
import static dev.tautwire.netty.RecordingClient.bodiless;
import static io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler.ClientHandshakeStateEvent.HANDSHAKE_COMPLETE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.LocalhostCertificate;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpClientUpgradeHandler;
import io.netty.handler.codec.http.HttpClientUpgradeHandler.UpgradeEvent;
import io.netty.handler.codec.http.HttpContentDecompressor;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http2.Http2ClientUpgradeCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2SettingsFrame;
import io.netty.handler.proxy.HttpProxyHandler;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import io.netty.util.ReferenceCountUtil;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@MethodSource("transports")
class ClientStockHandlersTest {
    private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";
    private static final String UNSIZED = "HTTP/1.1 200 OK\r\n\r\nok";

    private static JdkSslContext serverTls;
    private static SslContext clientTls;

    @AutoClose
    private final LoopbackClient client;

    private final Http1ClientCodec codec = new Http1ClientCodec();

    ClientStockHandlersTest(Transport transport) throws IOException {
        client = new LoopbackClient(transport);
    }

    @BeforeAll
    static void createContexts() throws Exception {
        LocalhostCertificate certificate = LocalhostCertificate.get();
        serverTls = (JdkSslContext) SslContextBuilder.forServer(certificate.key(), certificate.cert())
                .sslProvider(SslProvider.JDK)
                .build();
        clientTls =
                SslContextBuilder.forClient().trustManager(certificate.cert()).build();
    }

    static List<Transport> transports() {
        return List.of(Transport.nio(), Transport.best());
    }

    @Test
    void decompressorAndAggregator() throws IOException {
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream zip = new GZIPOutputStream(zipped)) {
            zip.write(Bytes.of("text".repeat(5000)));
        }
        String head = "HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nTransfer-Encoding: chunked\r\n\r\n";
        client.connect(codec, new HttpContentDecompressor(), new HttpObjectAggregator(1 << 20));

        get();
        client.answer(
                head + "%x\r\n%s\r\n0\r\nSum: 1\r\n\r\n".formatted(zipped.size(), Bytes.text(zipped.toByteArray())));
        client.channel.writeAndFlush(bodiless("HEAD", "host", "a"));
        client.answer(head);
        get();
        client.answer(UNSIZED);
        client.server.close();

        client.awaitLog(3);
        assertThat(client.app.log).containsExactly("200 " + "text".repeat(5000) + " [Sum=1]", "200", "200 ok");
    }

    @Test
    void theAggregatorNeverEmitsACutOffResponse() throws IOException {
        client.connect(codec, new HttpObjectAggregator(100));
        get();
        client.answer(OK.substring(0, OK.length() - 1));
        client.server.close();

        client.awaitLog(1);
        assertThat(client.app.log).startsWith("!INCOMPLETE_BODY");
        assertThat(client.app.heads).isEmpty();
    }

    @Test
    void aResetIsNotTheEndOfABody() throws IOException {
        client.connect(codec);
        get();
        client.answer(UNSIZED);
        eventually(() -> !client.app.heads.isEmpty());
        client.server.setSoLinger(true, 0);
        client.server.close();

        client.awaitLog(2);
        assertThat(client.app.log).endsWith("!INCOMPLETE_BODY").doesNotContain("200 ok");
    }

    @Test
    void norIsTheShutdownOfTheEventLoop() throws IOException {
        client.connect(codec);
        get();
        client.answer(UNSIZED);
        eventually(() -> !client.app.heads.isEmpty());
        client.channel.eventLoop().shutdownGracefully(0, 1, TimeUnit.SECONDS);

        client.awaitLog(1);
        assertThat(client.app.log).containsExactly("!INCOMPLETE_BODY");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void underTlsOnlyTheClosureAlertEndsABody(boolean alert) throws Exception {
        client.connect(clientTls.newHandler(ByteBufAllocator.DEFAULT, "localhost", 443), codec);
        Socket plain = client.server;
        client.serveOn(serverTls.context().getSocketFactory().createSocket(plain, null, true));
        get();
        client.answer(UNSIZED);
        (alert ? client.server : plain).close();

        client.awaitLog(1);
        assertThat(client.app.log).containsExactly(alert ? "200 ok" : "!INCOMPLETE_BODY");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void webSocketWithAFrameBehindTheHandshake(boolean halves) throws Exception {
        HttpObjectAggregator aggregator = new HttpObjectAggregator(100);
        WebSocketClientProtocolHandler webSocket =
                new WebSocketClientProtocolHandler(WebSocketClientProtocolConfig.newBuilder()
                        .webSocketUri("ws://a/")
                        .performMasking(false)
                        .build());
        if (halves) {
            client.connect(new Http1RequestEncoder(), new Http1ResponseDecoder(), aggregator, webSocket);
        } else {
            client.connect(codec, aggregator, webSocket);
        }

        String key = client.requests.readRequest().fields().get("Sec-WebSocket-Key");
        client.send(switchingTo("websocket", "Sec-WebSocket-Accept: " + accept(key) + "\r\n") + "\u0081\2hi");
        client.awaitLog(1);
        client.channel.writeAndFlush(new TextWebSocketFrame("ho"));

        assertThat(Bytes.text(client.requests.remainder().readNBytes(4))).isEqualTo("\u0081\2ho");
        assertThat(client.app.log).containsExactly("frame hi");
        assertThat(client.app.events).contains(HANDSHAKE_COMPLETE);
        awaitRemovalOfTheCodec();
    }

    @Test
    void h2cUpgradeWithSettingsBehindTheResponse() throws Exception {
        CompletableFuture<Long> maxStreams = new CompletableFuture<>();
        client.connect(codec, h2cUpgrade(), new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                if (message instanceof Http2SettingsFrame frame) {
                    maxStreams.complete(frame.settings().maxConcurrentStreams());
                }
                ReferenceCountUtil.release(message);
            }
        });

        get();
        client.answer(switchingTo("h2c", "") + "\0\0\6\4\0\0\0\0\0" + "\0\3\0\0\0\7");

        assertThat(maxStreams.get(20, TimeUnit.SECONDS)).isEqualTo(7);
        assertThat(Bytes.text(client.requests.remainder().readNBytes(14))).isEqualTo("PRI * HTTP/2.0");
        assertThat(client.app.events).contains(UpgradeEvent.UPGRADE_SUCCESSFUL);
        awaitRemovalOfTheCodec();
    }

    @Test
    void aDeclinedH2cUpgradeGoesOnInHttp1() throws IOException {
        client.connect(codec, h2cUpgrade());
        for (int responses = 1; responses <= 2; responses++) {
            get();
            client.answer(OK);
            client.awaitLog(responses);
        }

        assertThat(client.app.log).containsExactly("200 ok", "200 ok");
        assertThat(client.app.events).contains(UpgradeEvent.UPGRADE_REJECTED);
    }

    @Test
    void proxyHandlerHoldsTheRequestUntilItsTunnelIsOpen() throws IOException {
        client.connect(new HttpProxyHandler(client.address()), codec);
        get();

        assertThat(client.answer("HTTP/1.1 200 Connected\r\n\r\n").method()).isEqualTo("CONNECT");
        assertThat(client.answer(OK).method()).isEqualTo("GET");
        client.awaitLog(1);
        assertThat(client.app.log).containsExactly("200 ok");
    }

    @Test
    void aProxysRefusalIsNotTakenForTheResponse() throws IOException {
        client.connect(new HttpProxyHandler(client.address()), codec);
        get();
        client.answer("HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n");

        client.awaitLog(1);
        assertThat(client.app.log).startsWith("HttpProxyConnectException");
        assertThat(client.app.heads).isEmpty();
    }

    private void awaitRemovalOfTheCodec() {
        eventually(
                () -> client.channel.pipeline().names().stream().noneMatch(name -> name.matches(".*(Http1|Marker).*")));
    }

    private void get() {
        client.channel.writeAndFlush(bodiless("GET", "host", "a"));
    }

    private HttpClientUpgradeHandler h2cUpgrade() {
        return new HttpClientUpgradeHandler(
                codec,
                new Http2ClientUpgradeCodec(Http2FrameCodecBuilder.forClient().build()),
                100);
    }

    private static String switchingTo(String protocol, String fields) {
        return "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: " + protocol + "\r\n" + fields
                + "\r\n";
    }

    /** RFC 6455 section 4.2.2. */
    private static String accept(String key) throws Exception {
        byte[] digest =
                MessageDigest.getInstance("SHA-1").digest(Bytes.of(key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"));
        return Base64.getEncoder().encodeToString(digest);
    }
}
