package dev.tautwire.handler;

import static dev.tautwire.handler.Wire.exchange;
import static dev.tautwire.handler.Wire.get;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.handler.upgrade.H2cUpgrader;
import dev.tautwire.route.Call;
import io.netty.handler.logging.LoggingHandler;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Unless a test says otherwise, the shutdown timeout is longer than the test may take. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ShutdownTest {
    @AutoClose
    private final Servers servers = new Servers();

    private final Http1ServerBuilder builder = servers.builder()
            .shutdownTimeout(Duration.ofSeconds(40))
            .codec(config -> config.lingerTimeout(Duration.ofSeconds(40)));

    @Test
    void idleConnectionsCloseAndARequestUnderWayFinishes() throws Exception {
        Http1Server server = servers.start(builder);
        try (Wire idle = Wire.to(server);
                Wire busy = Wire.to(server).send(get("/held"))) {
            idle.send(get("/")).readThrough("hello");
            Call call = servers.held.take();

            CompletableFuture<?> closed = server.shutdown();
            assertThat(idle.readToEnd()).isEmpty();
            assertThatThrownBy(() -> Wire.to(server)).isInstanceOf(ConnectException.class);
            assertThat(closed).isNotDone();
            call.respond(OK, "late");

            assertThat(busy.readToEnd()).contains("connection: close").endsWith("late");
            closed.join();
        }
    }

    @Test
    void duringTheDelayOnlyTheHealthCheckFails() throws IOException {
        Http1Server server = servers.start(builder.shutdownDelay(Duration.ofSeconds(2)));
        server.shutdown();

        assertThat(exchange(server, get("/health"))).startsWith("HTTP/1.1 503");
        assertThat(exchange(server, get("/"))).startsWith("HTTP/1.1 200").contains("connection: close");
    }

    @Test
    void theTimeoutCutsWhatIsLeft() throws Exception {
        Http1Server server = servers.start(builder.shutdownTimeout(Duration.ofMillis(100)));
        try (Wire busy = Wire.to(server).send(get("/held"))) {
            servers.held.take();
            server.close();
            assertThatThrownBy(busy::readToEnd).isInstanceOf(SocketException.class);
        }
    }

    @Test
    void workThatOutlastsTheServerIsDropped() throws Exception {
        Http1Server server = servers.start(builder.shutdownTimeout(Duration.ZERO));

        try (Wire busy = Wire.to(server)) {
            busy.send(get("/held"));
            Call call = servers.held.take();
            server.close();

            assertThatNoException().isThrownBy(() -> call.respond(OK, "late"));
            assertThatNoException().isThrownBy(() -> call.execute(Call::events));
        }
    }

    @Test
    void theTimeoutMayBeEndless() throws Exception {
        Http1Server server = servers.start(builder.shutdownTimeout(ChronoUnit.FOREVER.getDuration()));

        try (Wire busy = Wire.to(server).send(get("/held"))) {
            Call call = servers.held.take();
            CompletableFuture<?> closed = server.shutdown();
            call.execute(unused -> call.schedule(Duration.ofMillis(300), later -> call.respond(OK, "late")));

            assertThat(busy.readToEnd()).endsWith("late");
            closed.join();
            assertThat(call.channel().eventLoop().isShuttingDown()).isTrue();
        }
    }

    @Test
    void anEventStreamEnds() throws IOException {
        Http1Server server = servers.start(builder);
        try (Wire client = Wire.to(server).send(get("/events"))) {
            client.readThrough("first");
            server.close();
            assertThat(client.readToEnd()).endsWith("\r\n0\r\n\r\n");
        }
    }

    @Test
    void anEventStreamThatBeginsLateEndsToo() throws Exception {
        Http1Server server = servers.start(builder);
        try (Wire idle = Wire.to(server);
                Wire client = Wire.to(server).send(get("/held"))) {
            Call call = servers.held.take();
            server.shutdown();
            assertThat(idle.readToEnd()).isEmpty();
            call.execute(Call::events);
            assertThat(client.readToEnd()).startsWith("HTTP/1.1 200").endsWith("\r\n0\r\n\r\n");
        }
    }

    @Test
    void http2GetsAGoAwayAndTimeForItsStreams() throws IOException {
        Http1Server server = servers.start(builder.upgrader(new H2cUpgrader(new LoggingHandler())));
        try (Wire client = Wire.to(server)) {
            client.send(get("/", "Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABk"));
            assertThat(client.readThrough("\r\n\r\n")).startsWith("HTTP/1.1 101");

            CompletableFuture<?> closed = server.shutdown();

            String goAwayAfterStreamOne = "\0\0\b\7\0\0\0\0\0\0\0\0\1\0\0\0\0";
            client.readThrough(goAwayAfterStreamOne);
            assertThat(closed).isNotDone();

            String emptySettings = "\0\0\0\4\0\0\0\0\0";
            String cancelStreamOne = "\0\0\4\3\0\0\0\0\1\0\0\0\b";
            client.send("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + emptySettings + cancelStreamOne);
            assertThat(closed).succeedsWithin(Duration.ofSeconds(20));
        }
    }

    @Test
    void closingFromAnEventLoopIsRefused() throws Exception {
        Http1Server server = servers.start(builder);
        try (Wire client = Wire.to(server).send(get("/held"))) {
            Call call = servers.held.take();
            assertThat(call.channel().eventLoop().submit(server::close).await().cause())
                    .isInstanceOf(IllegalStateException.class);
            call.respond(OK, "still here");
            client.readThrough("still here");
        }
    }
}
