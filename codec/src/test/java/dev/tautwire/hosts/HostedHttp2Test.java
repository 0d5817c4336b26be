package dev.tautwire.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static reactor.netty.http.HttpProtocol.H2;
import static reactor.netty.http.HttpProtocol.H2C;
import static reactor.netty.http.HttpProtocol.HTTP11;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.Transport;
import dev.tautwire.testing.LocalhostCertificate;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.asynchttpclient.AsyncHttpClient;
import org.asynchttpclient.Dsl;
import org.asynchttpclient.Response;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;
import reactor.netty.http.Http11SslContextSpec;
import reactor.netty.http.Http2SslContextSpec;
import reactor.netty.http.HttpProtocol;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;
import reactor.netty.tcp.SslProvider.GenericSslContextSpec;

/** With HTTP/2 turned on, a host still negotiates it, and Tautwire decodes whatever stays HTTP/1.1. */
@ExtendWith(NeedsNetty42.class)
@Timeout(60)
class HostedHttp2Test {
    private static final String ALL_OURS = "HTTP/1.1 request by Tautwire, response by Tautwire";
    private static final String ALL_HTTP2 = "HTTP/2.0 request by Netty, response by Netty";

    private final EventLoopGroup group = Transport.nio().newEventLoopGroup(1);
    private final LoopResources loops = useNative -> group;

    @AfterEach
    void stop() {
        group.shutdownGracefully(0, 30, TimeUnit.SECONDS).syncUninterruptibly();
    }

    /** After an h2c upgrade, Reactor's server hands on the offer as HTTP/2 frames. */
    @ParameterizedTest
    @CsvSource({
        "HTTP11 H2C, HTTP11,     false",
        "HTTP11,     HTTP11 H2C, false",
        "HTTP11 H2C, HTTP11 H2C, true",
        "HTTP11 H2C, H2C,        true",
        "HTTP11 H2,  HTTP11,     false",
        "HTTP11,     HTTP11 H2,  false",
        "HTTP11 H2,  HTTP11 H2,  true"
    })
    void reactorToReactor(String serverProtocols, String clientProtocols, boolean http2) throws Exception {
        List<HttpProtocol> server = parse(serverProtocols);
        List<HttpProtocol> offered = parse(clientProtocols);
        boolean tls = server.contains(H2) || offered.contains(H2);
        HttpClient client = Recipes.withTautwire(HttpClient.newConnection())
                .protocol(offered.toArray(HttpProtocol[]::new))
                .resolver(DefaultAddressResolverGroup.INSTANCE)
                .runOn(loops, false);
        if (tls) {
            GenericSslContextSpec<?> trust = offered.contains(H2)
                    ? Http2SslContextSpec.forClient()
                            .configure(ssl -> ssl.trustManager(InsecureTrustManagerFactory.INSTANCE))
                    : Http11SslContextSpec.forClient()
                            .configure(ssl -> ssl.trustManager(InsecureTrustManagerFactory.INSTANCE));
            client = client.secure(ssl -> ssl.sslContext(trust));
        }

        String report = client.get()
                .uri(serve(server, tls))
                .responseSingle(
                        (response, body) -> body.asString().map(text -> text + decoder(response.responseHeaders())))
                .block();

        assertThat(report).isEqualTo(http2 ? ALL_HTTP2 : ALL_OURS);
    }

    @Test
    void asyncHttpClientByAlpn() throws Exception {
        assertThat(fetchAsync(serve(List.of(HTTP11, H2), true))).isEqualTo(ALL_HTTP2);
        assertThat(fetchAsync(serve(List.of(HTTP11), true))).isEqualTo(ALL_OURS);
    }

    @Test
    void asyncHttpClientWithPriorKnowledge() throws Exception {
        assertThat(fetchAsync(serve(List.of(HTTP11, H2C), false))).isEqualTo(ALL_HTTP2);
    }

    private String fetchAsync(String url) throws Exception {
        try (AsyncHttpClient client = Dsl.asyncHttpClient(Recipes.withTautwire(Dsl.config())
                .setEventLoopGroup(group)
                .setHttp2Enabled(true)
                .setHttp2CleartextEnabled(true)
                .setUseInsecureTrustManager(true)
                .setShutdownQuietPeriod(Duration.ZERO))) {
            Response response = client.prepareGet(url).execute().get();
            return response.getResponseBody() + decoder(response.getHeaders());
        }
    }

    /** Starts a server that lives as long as the event loop, and returns its URL. */
    private String serve(List<HttpProtocol> protocols, boolean tls) throws Exception {
        HttpServer server = Recipes.withTautwire(HttpServer.create())
                .protocol(protocols.toArray(HttpProtocol[]::new))
                .runOn(loops, false)
                .host(Site.HOST)
                .port(0)
                .handle((request, response) -> response.sendString(Mono.just(
                        request.protocol() + " request by " + decoder(request.requestHeaders()) + ", response by ")));
        if (tls) {
            LocalhostCertificate identity = LocalhostCertificate.get();
            GenericSslContextSpec<?> context = protocols.contains(H2)
                    ? Http2SslContextSpec.forServer(identity.key(), identity.cert())
                    : Http11SslContextSpec.forServer(identity.key(), identity.cert());
            server = server.secure(ssl -> ssl.sslContext(context));
        }
        return (tls ? "https" : "http") + "://localhost:" + server.bindNow().port();
    }

    private static String decoder(HttpHeaders headers) {
        return headers instanceof Http1Headers ? "Tautwire" : "Netty";
    }

    private static List<HttpProtocol> parse(String names) {
        return Stream.of(names.split(" ")).map(HttpProtocol::valueOf).toList();
    }
}
