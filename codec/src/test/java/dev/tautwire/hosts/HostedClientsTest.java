package dev.tautwire.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

import dev.tautwire.wire.RemoteProtocolException;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import org.asynchttpclient.Dsl;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import reactor.netty.http.client.PrematureCloseException;

@ExtendWith(NeedsNetty42.class)
class HostedClientsTest {
    abstract static class Hosted extends Exchanges<NettySite> {
        Hosted(Client client) {
            super(new NettySite(), client);
        }

        @Test
        void ourCodecJudgesTheResponse() {
            assertThatException()
                    .isThrownBy(() -> client.get(site.uri("/ambiguous")))
                    .withStackTraceContaining(RemoteProtocolException.class.getName());
        }

        @Test
        void anOversizedHeadIsAnErrorOfTheStockType() {
            assertThatException()
                    .isThrownBy(() -> client.get(site.uri("/large-head")))
                    .withStackTraceContaining(TooLongHttpHeaderException.class.getName());
        }
    }

    @Nested
    class Reactor extends Hosted {
        Reactor() {
            super(new ReactorClient());
        }

        @Test
        void aClosedConnectionRaisesTheErrorThatCallersRetryOn() throws Exception {
            client.get(site.uri("/port"));

            assertThatException()
                    .isThrownBy(() -> client.get(site.uri("/stale")))
                    .withCauseInstanceOf(PrematureCloseException.class);
        }
    }

    @Nested
    class AsyncHttp extends Hosted {
        AsyncHttp() {
            super(new AsyncClient());
        }

        @Test
        void aRequestOnAStaleConnectionIsRetried() throws Exception {
            client.get(site.uri("/port"));

            assertThat(client.get(site.uri("/stale"))).isEqualTo("fresh");
            assertThat(site.dropped).hasValue(1);
        }

        /** The client renews its codec at the head of the proxy's 200. */
        @Test
        void theTunnelThroughAProxyIsOursToo() throws Exception {
            try (TunnelProxy proxy = new TunnelProxy(site)) {
                try (Client proxied =
                        new AsyncClient(Dsl.config().setProxyServer(Dsl.proxyServer(Site.HOST, proxy.port())))) {
                    assertThat(proxied.converse(site.uri("/ws"), "hello")).isEqualTo("hello");
                }
                assertThat(proxy.request.get()).startsWith("CONNECT ");
            }
            assertThat(client.converse(site.uri("/ws"), "direct")).isEqualTo("direct");
        }
    }
}
