package dev.tautwire.handler.caller;

import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static dev.tautwire.handler.internal.FakeConnection.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.internal.FakeConnection;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.Bytes;
import io.netty.handler.codec.haproxy.HAProxyProtocolException;
import io.netty.handler.codec.http.HttpRequest;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ProxyProtocolHandlerTest {
    private static final TrustedProxies PROXIES = TrustedProxies.of("10.0.0.0/8");
    private static final String V1 = "PROXY TCP4 203.0.113.9 10.0.0.5 4711 80\r\n";
    private static final String IPV4_ENDS = "cb007109" + "0a000005" + "1267" + "0050";
    private static final String IPV6_ENDS = "20010db8" + "0".repeat(23) + "1" + "0".repeat(31) + "1" + "1267" + "0050";
    private static final String TLS_TLV = "20" + "0005" + "01" + "00000000";
    private static final String REQUEST = get("/", "X-Forwarded-For: 192.0.2.6", "X-Request-ID: theirs");

    record Case(String header, String client, String scheme) {}

    static List<Case> headers() {
        return List.of(
                new Case(V1, "203.0.113.9", "http"),
                new Case("PROXY TCP6 2001:db8::1 ::1 4711 80\r\n", "2001:db8::1", "http"),
                new Case("PROXY TCP4 203.0.113.9 10.0.0.5 0 80\r\n", "203.0.113.9", "http"),
                new Case("PROXY TCP6 2001:db8::1 ::1 4711 0\r\n", "2001:db8::1", "http"),
                new Case(v2("2111", IPV4_ENDS), "203.0.113.9", "http"),
                new Case(v2("2121", IPV6_ENDS), "2001:db8::1", "http"),
                new Case(v2("2111", IPV4_ENDS + TLS_TLV + "020002" + "6162"), "203.0.113.9", "https"),
                // A client that the proxy cannot name does not inherit its trust.
                new Case("PROXY UNKNOWN\r\n", "10.0.0.1", "http"),
                new Case(v2("2100", ""), "10.0.0.1", "http"),
                new Case(v2("2000", ""), "10.0.0.1", "http"),
                new Case(v2("2011", "0a000002" + "0a000005" + "1267" + "0050"), "10.0.0.1", "http"),
                // The client is another trusted proxy.
                new Case("PROXY TCP4 10.0.0.2 10.0.0.5 4711 80\r\n", "192.0.2.6", "http"));
    }

    @ParameterizedTest
    @MethodSource("headers")
    void theHeaderNamesThePeerWhereverReadsSplitIt(Case expected) {
        String input = expected.header() + REQUEST;
        for (int split = 0; split <= expected.header().length() + 1; split++) {
            try (var connection = from("10.0.0.1")) {
                connection.receive(input.substring(0, split));
                connection.receive(input.substring(split));
                HttpRequest request = connection.requests.get(0);
                assertThat(Caller.of(connection.channel, request))
                        .isEqualTo(new Caller(Addresses.ofLiteral(expected.client()), expected.scheme(), "a"));
                assertThat(RequestId.of(request).equals("theirs"))
                        .isEqualTo(expected.client().equals("192.0.2.6"));
                assertThat(connection.channel.pipeline().first()).isInstanceOf(Http1ServerCodec.class);
            }
        }
    }

    static List<String> malformed() {
        return List.of(
                "",
                "PROXY TCP4 localhost 10.0.0.5 4711 80\r\n",
                "PROXY TCP4 203.0.113.9\r\n",
                "PROXY TCP4 203.0.113.9 10.0.0.5 99999 80\r\n",
                "PROXY TCP4 203.0.113.9 10.0.0.5 0 99999\r\n",
                "PROXY TCP4 localhost 10.0.0.5 0 80\r\n",
                "junk\r\nPROXY TCP4 203.0.113.9 10.0.0.5 0 80\r\n",
                "junk\r\n" + V1,
                "x".repeat(200),
                v2("2111", "cb00"),
                v2("2f11", IPV4_ENDS),
                v2("2111", IPV4_ENDS + "020002" + "6162" + "02ffff00"));
    }

    @ParameterizedTest
    @MethodSource("malformed")
    void aTrustedPeerWithoutAValidHeaderIsClosed(String header) {
        try (var connection = from("10.0.0.1")) {
            connection.receive(header + REQUEST + REQUEST);
            assertThat(connection.channel.isOpen()).isFalse();
            assertThat(connection.messages).isEmpty();
            assertThat(connection.sent()).isEmpty();
            assertThat(connection.failures)
                    .singleElement()
                    .isInstanceOf(HAProxyProtocolException.class)
                    .extracting(Throwable::getMessage)
                    .isEqualTo("a trusted peer sent no valid PROXY header");
        }
    }

    @Test
    void anUntrustedPeerIsServedAsItself() {
        try (var connection = from("198.51.100.4")) {
            connection.receive(REQUEST);
            assertThat(Caller.of(connection.channel, connection.requests.get(0)).client())
                    .isEqualTo("198.51.100.4");
        }
    }

    static List<String> bothVersions() {
        return List.of(V1, v2("2111", IPV4_ENDS));
    }

    @ParameterizedTest
    @MethodSource("bothVersions")
    void anUntrustedPeersHeaderIsAMalformedRequest(String header) {
        assertRefused("198.51.100.4", header + REQUEST);
    }

    @ParameterizedTest
    @MethodSource("bothVersions")
    void soIsASecondHeader(String header) {
        assertRefused("10.0.0.1", V1 + header + REQUEST);
    }

    private static void assertRefused(String peer, String input) {
        try (var connection = from(peer)) {
            connection.receive(input);
            assertThat(connection.requests).isEmpty();
            assertThat(statuses(connection.sent())).containsExactly("400");
        }
    }

    private static FakeConnection from(String peer) {
        return new FakeConnection(
                peer,
                new ProxyProtocolHandler(PROXIES),
                codec(),
                new ForwardedHandler(PROXIES),
                new RequestIdHandler(PROXIES));
    }

    private static String v2(String commandAndFamily, String payload) {
        String hex = "0d0a0d0a000d0a515549540a" + commandAndFamily + "%04x".formatted(payload.length() / 2) + payload;
        return Bytes.text(HexFormat.of().parseHex(hex));
    }
}
