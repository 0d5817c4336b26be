package dev.tautwire.handler.caller;

import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.internal.FakeConnection;
import io.netty.channel.DefaultChannelId;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.ssl.SslHandler;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ForwardedHandlerTest {
    private static final TrustedProxies PROXIES = TrustedProxies.of("10.0.0.0/8");
    private static final String BOTH_KINDS = get(
            "/",
            "X-Forwarded-For: 203.0.113.9",
            "X-Forwarded-Proto: https",
            "X-Forwarded-Host: shop",
            "X-Forwarded-Port: 443",
            "X-Real-IP: 203.0.113.9",
            "Forwarded: for=198.51.100.4;host=other");

    @Test
    void honoursXForwardedAndStripsForwarded() {
        try (var connection = new FakeConnection("10.0.0.1", codec(), new ForwardedHandler(PROXIES))) {
            connection.receive(BOTH_KINDS);
            assertThat(callers(connection)).containsExactly(caller("203.0.113.9", "https", "shop"));
            assertThat(connection.requests.get(0).headers().names()).hasSize(6).doesNotContain("Forwarded");
        }
    }

    @Test
    void honoursForwardedAndStripsXForwarded() {
        try (var connection =
                new FakeConnection("10.0.0.1", codec(), new ForwardedHandler(PROXIES, ForwardedFields.FORWARDED))) {
            connection.receive(BOTH_KINDS);
            assertThat(callers(connection)).containsExactly(caller("198.51.100.4", "http", "other"));
            assertThat(connection.requests.get(0).headers().names()).containsExactly("Host", "Forwarded");
        }
    }

    @ParameterizedTest
    @EnumSource
    void stripsEverythingFromAnUntrustedPeer(ForwardedFields fields) {
        try (var connection = new FakeConnection("192.0.2.6", codec(), new ForwardedHandler(PROXIES, fields))) {
            connection.receive(BOTH_KINDS);
            assertThat(callers(connection)).containsExactly(caller("192.0.2.6", "http", "a"));
            assertThat(connection.requests.get(0).headers().names()).containsExactly("Host");
        }
    }

    @Test
    void withoutTheHandlerTheCallerIsThePeer() {
        try (var connection = new FakeConnection("10.0.0.1", codec())) {
            connection.receive(BOTH_KINDS + get("http://b:81?x=/y") + "GET / HTTP/1.0\r\n\r\n");
            assertThat(callers(connection))
                    .containsExactly(
                            caller("10.0.0.1", "http", "a"),
                            caller("10.0.0.1", "http", "b:81"),
                            caller("10.0.0.1", "http", null));
        }
    }

    @Test
    void eachPipelinedAndAggregatedRequestHasItsOwnCaller() {
        try (var connection =
                new FakeConnection("10.0.0.1", codec(), new ForwardedHandler(PROXIES), new HttpObjectAggregator(16))) {
            connection.receive(BOTH_KINDS + get("/") + get("/", "X-Forwarded-For: 192.0.2.6"));
            assertThat(callers(connection))
                    .extracting(Caller::client)
                    .containsExactly("203.0.113.9", "10.0.0.1", "192.0.2.6");
        }
    }

    @Test
    void ourOwnTlsMakesTheSchemeHttpsForStreamsToo() throws Exception {
        SSLEngine engine = SSLContext.getDefault().createSSLEngine();
        engine.setUseClientMode(false);
        try (var connection = new FakeConnection("192.0.2.6", new SslHandler(engine), codec())) {
            var stream = new EmbeddedChannel(connection.channel, DefaultChannelId.newInstance(), true, false);
            assertThat(Caller.of(stream)).isEqualTo(caller("192.0.2.6", "https", null));
            assertThat(Caller.of(connection.channel).scheme()).isEqualTo("https");
        }
    }

    private static List<Caller> callers(FakeConnection connection) {
        return connection.requests.stream()
                .map(request -> Caller.of(connection.channel, request))
                .toList();
    }

    private static Caller caller(String address, String scheme, String host) {
        return new Caller(Addresses.ofLiteral(address), scheme, host);
    }
}
