package dev.tautwire.handler.observe;

import static dev.tautwire.handler.internal.FakeConnection.MALFORMED;
import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.full;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.internal.FakeConnection;
import dev.tautwire.wire.Leniency;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.OutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MicrometerListenerTest {
    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final MicrometerListener metrics = new MicrometerListener(registry);

    @AutoClose
    private final FakeConnection connection =
            new FakeConnection("192.0.2.6", codec(), ServerListeners.of(metrics).newHandler());

    @Test
    void followsExchangesAndConnections() {
        connection.receive(get("/1") + get("/2") + get("/3"));
        connection.write(full(200, "ab"), full(200, "c"));
        assertThat(registry.get("tautwire.requests")
                        .tags("method", "GET", "status", "200")
                        .timer()
                        .count())
                .isEqualTo(2);
        assertThat(count("tautwire.response.bytes")).isEqualTo(3);
        assertThat(gauge("tautwire.requests.active")).isOne();
        assertThat(gauge("tautwire.connections.active")).isOne();

        connection.close();
        assertThat(count("tautwire.requests.cut.off")).isOne();
        assertThat(count("tautwire.connections.accepted")).isOne();
        assertThat(gauge("tautwire.requests.active")).isZero();
        assertThat(gauge("tautwire.connections.active")).isZero();
    }

    @Test
    void countsRefusalsAndLeniencies() {
        connection.channel.pipeline().fireUserEventTriggered(Leniency.BARE_LF);
        connection.receive(MALFORMED);
        assertThat(count("tautwire.leniencies", "leniency", "bare_lf")).isOne();
        assertThat(count("tautwire.refusals", "reason", "missing_host")).isOne();
        assertThat(registry.get("tautwire.requests")
                        .tags("method", "GET", "status", "400")
                        .timer()
                        .count())
                .isOne();
        assertThat(gauge("tautwire.requests.active")).isZero();
    }

    @Test
    void oddMethodsTargetsAndStatusesShareOneTimer() {
        for (int i = 0; i < 20; i++) {
            connection.receive("M" + i + " /" + i + " HTTP/1.1\r\nHost: a\r\n\r\n");
            connection.write(full(600 + i, ""));
        }
        assertThat(registry.get("tautwire.requests").timers()).singleElement().satisfies(timer -> {
            assertThat(timer.count()).isEqualTo(20);
            assertThat(timer.getId().getTags())
                    .containsExactlyElementsOf(Tags.of("method", "OTHER", "status", "OTHER"));
        });
    }

    @Test
    void reportsWhatAnAccessLogDrops() {
        AccessLog log = AccessLog.start(AccessLog.Format.TEXT, OutputStream.nullOutputStream());
        log.close();
        metrics.monitor(log);
        log.exchangeCutOff(new ObservedExchange(connection.channel));
        assertThat(registry.get("tautwire.access.log.dropped").functionCounter().count())
                .isOne();
    }

    @Test
    void everyMeterHasADescription() {
        try (AccessLog log = AccessLog.start(AccessLog.Format.TEXT, OutputStream.nullOutputStream())) {
            metrics.monitor(log);
        }
        connection.channel.pipeline().fireUserEventTriggered(Leniency.BARE_LF);
        connection.receive(MALFORMED);
        assertThat(registry.getMeters())
                .hasSize(9)
                .allSatisfy(meter -> assertThat(meter.getId().getDescription()).isNotBlank());
    }

    @Test
    void aSuccessorTakesOverTheGauges() {
        metrics.close();
        try (var successor = new MicrometerListener(registry)) {
            successor.connectionOpened(connection.channel);
            successor.connectionOpened(connection.channel);
            assertThat(gauge("tautwire.connections.active")).isEqualTo(2);
        }
    }

    private double count(String name, String... tags) {
        return registry.get(name).tags(tags).counter().count();
    }

    private double gauge(String name) {
        return registry.get(name).gauge().value();
    }
}
