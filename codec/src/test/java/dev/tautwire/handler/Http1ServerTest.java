package dev.tautwire.handler;

import static dev.tautwire.handler.Wire.exchange;
import static dev.tautwire.handler.Wire.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.handler.observe.AccessLog;
import dev.tautwire.route.Call;
import dev.tautwire.wire.Http1Config;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import io.netty.handler.ssl.util.SelfSignedCertificate;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** That the builder puts the handlers in an order in which they work together. */
@Timeout(60)
@SuppressWarnings("deprecation") // What replaces SelfSignedCertificate is not in Netty 4.1.
class Http1ServerTest {
    private static final Duration BRIEF = Duration.ofMillis(100);
    private static final String PROXY_HEADER = "PROXY TCP4 192.0.2.7 127.0.0.1 1000 443\r\n";
    private static SelfSignedCertificate identity;

    @AutoClose
    private final Servers servers = new Servers();

    private final ByteArrayOutputStream log = new ByteArrayOutputStream();
    private final Http1ServerBuilder builder = servers.builder().accessLog(AccessLog.Format.TEXT, log);

    @BeforeAll
    static void createIdentity() throws Exception {
        identity = new SelfSignedCertificate("localhost");
    }

    @AfterAll
    static void deleteIdentity() {
        identity.delete();
    }

    @Test
    void aConfigurationKeepsItsOwnLimitOnBodies() throws IOException {
        Http1Server server = servers.start(
                servers.builder().codec(Http1Config.builder().maxBodySize(1).build()));

        assertThat(Wire.exchange(server, "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n"))
                .startsWith("HTTP/1.1 413");
    }

    @Test
    void inReportOnlyModeItServesWhatTheDefaultsRefuseAndLogsIt() throws IOException {
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        Http1Server server =
                servers.start(servers.builder().codec(Http1Config.reportOnly()).accessLog(AccessLog.Format.JSON, log));

        assertThat(Wire.exchange(server, "GET / HTTP/1.1\r\nConnection: close\r\n\r\n"))
                .contains("date: ", "connection: close")
                .endsWith("hello");
        server.close();
        assertThat(log.toString(StandardCharsets.UTF_8)).contains("\"violations\"", "validateHost=false");
    }

    @Test
    void theDefaultsAreReadyForABalancer() throws IOException {
        Http1Server server = servers.start(builder);

        assertThat(exchange(server, get("/")))
                .containsPattern("x-request-id: \\p{XDigit}{32}\r\n")
                .containsIgnoringCase("\r\ndate: ")
                .doesNotContainIgnoringCase("\r\nserver:");
        assertThat(exchange(server, get("/large", "Accept-Encoding: gzip"))).contains("content-encoding: gzip");
        assertThat(exchange(server, get("/health"))).contains("\"status\":\"ok\"");
        assertThat(logOf(server).lines()).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aClientThatSendsAllOfALargeBodyFirstStillGets413(boolean chunked) throws IOException {
        String block = "x".repeat(1 << 20);
        try (Wire client = Wire.to(servers.start(builder))) {
            String framing = chunked ? "Transfer-Encoding: chunked" : "Content-Length: " + (32 << 20);
            client.send("POST / HTTP/1.1\r\nHost: a\r\n" + framing + "\r\n\r\n");
            for (int i = 0; i < 32; i++) {
                client.send(chunked ? "100000\r\n" + block + "\r\n" : block);
            }
            assertThat(client.readToEnd()).startsWith("HTTP/1.1 413");
        }
    }

    @Test
    void timeoutsAndTheLimitAreRefusalsLikeAnyOther() throws IOException {
        Http1Server server =
                servers.start(builder.headerTimeout(BRIEF).maxConnections(1).serverHeader("app"));

        try (Wire first = Wire.to(server)) {
            first.send(get("/")).readThrough("hello");
            assertThat(exchange(server, get("/")))
                    .startsWith("HTTP/1.1 503")
                    .contains("retry-after: 5", "x-request-id: ", "server: app");
            assertThat(first.send("GET /").readToEnd())
                    .startsWith("HTTP/1.1 408")
                    .contains("x-request-id: ", "server: app");
        }
        assertThat(logOf(server)).contains("too many connections", "timed out waiting for the head");
    }

    @Test
    void aRequestPastTheLimitKeepsItsCallerAndId() throws IOException {
        Http1Server server = servers.start(builder.maxConnections(1).trustedProxies(TrustedProxies.of("127.0.0.1")));

        try (Wire first = Wire.to(server)) {
            first.send(get("/")).readThrough("hello");
            assertThat(exchange(server, get("/late", "X-Forwarded-For: 192.0.2.7", "X-Request-ID: abc")))
                    .startsWith("HTTP/1.1 503")
                    .contains("retry-after: 5\r\n", "x-request-id: abc\r\n");
        }
        assertThat(logOf(server).lines().filter(line -> line.contains("too many connections")))
                .singleElement()
                .asString()
                .startsWith("192.0.2.7 ")
                .contains("\"GET /late HTTP/1.1\" 503", "request_id=\"abc\"");
    }

    @Test
    void tlsFollowsTheProxyHeader() throws Exception {
        Http1Server server = servers.start(withProxyProtocol(withTls()));
        var trust = (JdkSslContext) SslContextBuilder.forClient()
                .sslProvider(SslProvider.JDK)
                .trustManager(identity.cert())
                .build();

        try (Wire plain = Wire.to(server).send(PROXY_HEADER);
                Wire secure = new Wire(
                        trust.context().getSocketFactory().createSocket(plain.socket(), "localhost", 0, false))) {
            assertThat(secure.send(get("/", "Connection: close")).readToEnd()).endsWith("hello");
        }
        assertThat(server.url()).hasScheme("https");
        assertThat(logOf(server)).startsWith("192.0.2.7 ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "PROXY TCP4 192.0", PROXY_HEADER})
    void aPeerThatNeverGetsToItsRequestIsClosed(String input) throws IOException {
        try (Wire client = Wire.to(servers.start(withProxyProtocol(builder).idleTimeout(Duration.ofMillis(300))))) {
            assertThat(client.send(input).readToEnd()).isEmpty();
        }
    }

    @Test
    void aPeerThatNeverSaysHelloIsClosed() throws IOException {
        try (Wire client = Wire.to(servers.start(withTls().headerTimeout(BRIEF)))) {
            assertThat(client.readToEnd()).doesNotContain("HTTP");
        }
    }

    @Test
    void theHealthPortNeedsNoProxyHeaderTlsOrRoom() throws IOException {
        Http1Server server =
                servers.start(withProxyProtocol(withTls()).maxConnections(1).healthPort(0));
        try (Wire occupant = Wire.to(server);
                Wire probe = Wire.to(healthAddress(server))) {
            occupant.send(PROXY_HEADER);
            Servers.eventually(() -> server.activeConnections() == 1);
            assertThat(probe.send(get("/health")).readThrough("}\n"))
                    .startsWith("HTTP/1.1 200")
                    .contains("\"active_connections\":1}");
            assertThat(probe.send(get("/", "Connection: close")).readToEnd()).startsWith("HTTP/1.1 404");
        }
    }

    @Test
    void theHealthPortFailsTheCheckUntilShutdownHasFinished() throws Exception {
        Http1Server server = servers.start(builder.healthPort(0));
        try (Wire client = Wire.to(server)) {
            client.send(get("/held"));
            Call held = servers.held.take();
            var unused = server.shutdown();
            try (Wire probe = Wire.to(healthAddress(server))) {
                assertThat(probe.send(get("/health")).readThrough("}\n")).startsWith("HTTP/1.1 503");
                held.channel().close();
                assertThat(probe.readToEnd()).isEmpty();
            }
        }
        server.close();
        assertThatIOException().isThrownBy(() -> Wire.to(healthAddress(server)).close());
    }

    @Test
    void aHealthPortThatCannotWorkIsExplained() throws IOException {
        int taken = servers.start(builder).url().getPort();
        assertThatIOException().isThrownBy(builder.healthPort(taken)::start).withMessageContaining("port " + taken);
        assertThatIllegalStateException()
                .isThrownBy(builder.healthCheckPath(null)::start)
                .withMessageContaining("health check path");
    }

    @Test
    void whatCannotWorkDoesNotStart() {
        assertThatIllegalStateException().isThrownBy(Http1Server.builder().port(0)::start);
        assertThatIllegalStateException()
                .isThrownBy(builder.proxyProtocol(true)::start)
                .withMessageContaining("trusted proxies");
        assertThatIllegalStateException()
                .isThrownBy(builder.trustedProxies(TrustedProxies.of("unix"))::start)
                .withMessageContaining("include an address");
    }

    private Http1ServerBuilder withTls() throws IOException {
        return builder.tls(
                identity.certificate().toPath(), identity.privateKey().toPath());
    }

    private static Http1ServerBuilder withProxyProtocol(Http1ServerBuilder server) {
        return server.proxyProtocol(true).trustedProxies(TrustedProxies.of("127.0.0.1"));
    }

    private static InetSocketAddress healthAddress(Http1Server server) {
        URI url = server.healthUrl().orElseThrow();
        return new InetSocketAddress(url.getHost(), url.getPort());
    }

    private String logOf(Http1Server server) {
        server.close();
        return log.toString(StandardCharsets.US_ASCII);
    }
}
