package dev.tautwire.handler;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.handler.upgrade.H2cUpgrader;
import dev.tautwire.route.Router;
import dev.tautwire.testing.Warnings;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.handler.codec.http2.Http2StreamFrameToHttpObjectCodec;
import java.io.IOException;
import java.net.SocketException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** HTTP/2 clients that stall, break the protocol or leave. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class H2cPeersTest {
    private static final int LARGE = 1 << 20;
    private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0";
    private static final String PING = "\0\0\b\6\0\0\0\0\0pingping";
    private static final String ONE_MORE_BYTE = "\0\0\4\b\0\0\0\0\0\0\0\0\1" + "\0\0\4\b\0\0\0\0\1\0\0\0\1";

    @AutoClose
    private final Servers servers = new Servers();

    @AutoClose
    private final Warnings warnings = new Warnings();

    private final Router router = Router.builder()
            .get("/", call -> call.respond(OK, "hello"))
            .get("/large", call -> call.respond(OK, "text/plain", new byte[LARGE]))
            .build();

    @Test
    void theJdksClientGetsALargeBody() throws Exception {
        HttpRequest request =
                HttpRequest.newBuilder(start(20_000).url().resolve("/large")).build();
        HttpResponse<byte[]> response = HttpClient.newHttpClient().send(request, BodyHandlers.ofByteArray());
        assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
        assertThat(response.body().length).isEqualTo(LARGE);
    }

    @Test
    void aPeerThatNeverOpensItsWindowIsResetThoughItPings() throws IOException {
        try (Wire client = upgrade(start(200), "/large")) {
            assertThatThrownBy(() -> keepSending(client, PING, 400)).isInstanceOf(SocketException.class);
        }
        assertThat(warnings.messages()).isEmpty();
    }

    @Test
    void aSlowPeerAndAQuietPeerStay() throws Exception {
        Http1Server server = start(1000);
        try (Wire slow = upgrade(server, "/large");
                Wire quiet = upgrade(server, "/")) {
            keepSending(slow, ONE_MORE_BYTE, 40);
            assertThat(slow.send(PING).readThrough("pingping")).isNotEmpty();
            assertThat(quiet.send(PING).readThrough("pingping")).contains("hello");
        }
    }

    @Test
    void aProtocolErrorGetsItsGoAwayAndNoWarning() throws IOException {
        try (Wire client = upgrade(start(20_000), "/")) {
            client.readThrough("hello");
            String dataOnStreamZero = "\0\0\1\0\0\0\0\0\0x";
            assertThat(client.send(dataOnStreamZero).readToEnd()).matches("(?s).*\7\0{5}.{4}\0\0\0\1.*");
        }
        assertThat(warnings.messages()).isEmpty();
    }

    @Test
    void aResetAroundTheOfferIsNoWarning() throws IOException {
        Http1Server server = start(20_000);
        for (int i = 0; i < 100; i++) {
            Wire.to(server).send(offer("/large")).reset();
        }
        assertThat(Wire.exchange(server, Wire.get("/"))).endsWith("hello");
        server.close();
        assertThat(warnings.messages()).isEmpty();
    }

    private Http1Server start(int timeoutMillis) throws IOException {
        H2cUpgrader h2c = new H2cUpgrader(new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel stream) {
                stream.pipeline().addLast(new Http2StreamFrameToHttpObjectCodec(true), router.newHandler());
            }
        });
        return servers.start(servers.builder()
                .upgrader(h2c)
                .shutdownTimeout(Duration.ZERO)
                .requestTimeout(Duration.ofMillis(timeoutMillis)));
    }

    private static void keepSending(Wire client, String frames, int times) throws IOException, InterruptedException {
        for (int i = 0; i < times; i++) {
            client.send(frames);
            Thread.sleep(50);
        }
    }

    private static Wire upgrade(Http1Server server, String path) throws IOException {
        Wire client = Wire.to(server).send(offer(path));
        assertThat(client.readThrough("\r\n\r\n")).startsWith("HTTP/1.1 101");
        return client.send(PREFACE);
    }

    private static String offer(String path) {
        return Wire.get(path, "Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABk");
    }
}
