package dev.tautwire.handler;

import static dev.tautwire.handler.Servers.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.handler.upgrade.UpgradeOffer;
import dev.tautwire.handler.upgrade.Upgrader;
import dev.tautwire.route.Call;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A server from the builder, and clients that stop sending. Over TLS they send close_notify and no FIN. */
class EndOfInputTest {
    private final Servers servers = new Servers();

    @AfterEach
    void stop() {
        servers.close();
    }

    @Test
    void theHalfCloseTimeoutFollowsTheRequestTimeoutUnlessItIsSet() {
        Duration request = Duration.ofSeconds(7);
        Duration own = Duration.ofSeconds(30);

        assertThat(halfCloseTimeout(servers.builder())).hasSeconds(30);
        assertThat(halfCloseTimeout(servers.builder().requestTimeout(Duration.ZERO)))
                .isZero();
        assertThat(halfCloseTimeout(
                        servers.builder().codec(c -> c.maxFieldCount(9)).requestTimeout(request)))
                .isEqualTo(request);
        assertThat(halfCloseTimeout(
                        servers.builder().codec(c -> c.halfCloseTimeout(own)).requestTimeout(request)))
                .isEqualTo(own);
        assertThat(halfCloseTimeout(servers.builder().requestTimeout(request).codec(c -> c.halfCloseTimeout(own))))
                .isEqualTo(own);
    }

    private static Duration halfCloseTimeout(Http1ServerBuilder builder) {
        return builder.codecConfig().halfCloseTimeout();
    }

    @Test
    void anUnansweredRequestIsClosedAfterTheRequestTimeout() throws Exception {
        Http1Server server = servers.start(servers.builder().requestTimeout(Duration.ofMillis(100)));
        assertThat(Wire.exchange(server, Wire.get("/held"))).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "TLSv1.2", "TLSv1.3"})
    void theSwitchClosesWithRequestsUnansweredAndHeld(String protocol) throws Exception {
        Http1Server server = start(protocol, closingAtOnce());
        try (Wire socket = Wire.to(server)) {
            Wire wire = speak(protocol, socket).send(Wire.get("/held") + Wire.get("/"));
            servers.held.take();
            wire.socket().shutdownOutput();
            eventually(() -> server.activeConnections() == 0);
        }
    }

    @Test
    void theSwitchDoesNotWaitForTheClientToRead() throws Exception {
        Http1Server server = servers.start(closingAtOnce());
        try (Wire wire = Wire.to(server)) {
            wire.send(Wire.get("/large")).readThrough("\r\n\r\n");
            wire.socket().shutdownOutput();
            eventually(() -> server.activeConnections() == 0);
        }
    }

    @Test
    void theSwitchDoesNotPassHalfABodyForTheWhole() throws Exception {
        try (Wire wire = Wire.to(servers.start(closingAtOnce()))) {
            wire.send("GET /events HTTP/1.0\r\n\r\n").readThrough("first\n\n");
            wire.socket().shutdownOutput();
            assertThatThrownBy(wire::readToEnd).isInstanceOf(SocketException.class);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "TLSv1.3"})
    void anEventStreamProbesItsClient(String protocol) throws Exception {
        try (Wire socket = Wire.to(start(protocol, patient()))) {
            Wire wire = speak(protocol, socket).send(Wire.get("/events"));
            wire.readThrough("first\n\n");
            wire.socket().shutdownOutput();
            assertThat(wire.readThrough("\n\n")).contains("\r\n:");
        }
    }

    @ParameterizedTest
    @CsvSource({"plain, true", "plain, false", "TLSv1.3, true", "TLSv1.3, false"})
    void aSwitchedConnectionCloses(String protocol, boolean endsBeforeTheSwitch) throws Exception {
        Http1Server server = start(protocol, patient());
        try (Wire socket = Wire.to(server)) {
            Wire wire = speak(protocol, socket).send(Wire.get("/held", "Connection: upgrade", "Upgrade: other"));
            Call call = servers.held.take();
            if (endsBeforeTheSwitch) {
                wire.socket().shutdownOutput();
                call.execute(now -> now.schedule(Duration.ofMillis(100), later -> later.upgrade(new Other())));
            } else {
                call.execute(now -> now.upgrade(new Other()));
            }
            assertThat(wire.readThrough("\r\n\r\n")).startsWith("HTTP/1.1 101");
            if (!endsBeforeTheSwitch) {
                wire.socket().shutdownOutput();
            }
            eventually(() -> server.activeConnections() == 0);
        }
    }

    @Test
    void connectionsPastTheLimitEndWithEveryTimeoutOff() throws Exception {
        List<Http1Server> started = List.of(
                servers.start(patient().maxConnections(1)),
                servers.start(patient().maxConnections(1).tls(Servers.tls())),
                servers.start(patient()
                        .maxConnections(1)
                        .proxyProtocol(true)
                        .trustedProxies(TrustedProxies.parse("127.0.0.1/32"))));
        List<Wire> silent = new ArrayList<>();
        try {
            for (Http1Server server : started) {
                silent.add(Wire.to(server));
                silent.add(Wire.to(server));
                eventually(() -> server.activeConnections() == 2);
            }
            eventually(() -> started.stream().allMatch(server -> server.activeConnections() == 1));
        } finally {
            for (Wire wire : silent) {
                wire.reset();
            }
        }
    }

    private Http1ServerBuilder patient() {
        return servers.builder()
                .headerTimeout(Duration.ZERO)
                .requestTimeout(Duration.ZERO)
                .idleTimeout(Duration.ZERO)
                .shutdownTimeout(Duration.ZERO)
                .codec(config -> config.lingerTimeout(Duration.ofDays(1)));
    }

    private Http1ServerBuilder closingAtOnce() {
        return patient().closeAtEndOfInput(true).compression(false);
    }

    private Http1Server start(String protocol, Http1ServerBuilder builder) throws Exception {
        return servers.start(protocol.equals("plain") ? builder : builder.tls(Servers.tls()));
    }

    private static Wire speak(String protocol, Wire socket) throws Exception {
        return protocol.equals("plain") ? socket : socket.secured(protocol);
    }

    private static final class Other implements Upgrader {
        @Override
        public String protocol() {
            return "other";
        }

        @Override
        public void consider(UpgradeOffer offer) {
            offer.accept(new DefaultHttpHeaders());
        }
    }
}
