package dev.tautwire.handler.observe;

import static dev.tautwire.handler.internal.FakeConnection.MALFORMED;
import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.full;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static dev.tautwire.handler.internal.FakeConnection.head;
import static dev.tautwire.handler.internal.FakeConnection.statuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tautwire.handler.internal.FakeConnection;
import dev.tautwire.testing.Bytes;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HealthCheckTest {
    private final HealthCheck check = new HealthCheck("/health", () -> 7, 3);

    @AutoClose
    private final FakeConnection connection = new FakeConnection("192.0.2.6", codec(), check.newHandler());

    @ParameterizedTest
    @ValueSource(strings = {"/health", "/health?full=1", "http://a/health"})
    void answersAheadOfTheApplication(String target) throws IOException {
        connection.receive(get(target));

        String output = connection.sent();
        JsonNode body = new ObjectMapper().readTree(output.substring(output.indexOf("\r\n\r\n")));
        assertThat(output).startsWith("HTTP/1.1 200").contains("content-type: application/json", "no-store");
        assertThat(body.get("status").asText()).isEqualTo("ok");
        assertThat(body.get("uptime_seconds").isIntegralNumber()).isTrue();
        assertThat(body.get("worker_id").intValue()).isEqualTo(3);
        assertThat(body.get("active_connections").intValue()).isEqualTo(7);
        assertThat(connection.messages).isEmpty();
    }

    @Test
    void failsWhileDraining() {
        check.startDraining();
        connection.receive(get("/health"));
        assertThat(connection.sent()).startsWith("HTTP/1.1 503").contains("\"status\":\"draining\"");
    }

    @Test
    void answersHeadWithoutABodyAndOptionsAsHaproxySendsIt() {
        connection.receive("HEAD /health HTTP/1.1\r\nHost: a\r\n\r\n");
        assertThat(connection.sent()).startsWith("HTTP/1.1 200").endsWith("\r\n\r\n");
        connection.receive("OPTIONS /health HTTP/1.0\r\n\r\n");
        assertThat(connection.sent()).contains(" 200 ", "\"ok\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET /healthy", "GET /health/", "GET /", "GET /a?http://b/health", "POST /health"})
    void leavesOtherRequestsToTheApplication(String start) {
        connection.receive(start + " HTTP/1.1\r\nHost: a\r\n\r\n");
        assertThat(connection.messages).hasSize(2);
        assertThat(connection.sent()).isEmpty();
    }

    @Test
    void waitsForTheEndOfEachResponseBeforeIt() {
        connection.receive(get("/1") + get("/health") + get("/health") + get("/2") + get("/health") + MALFORMED);
        connection.write(full(103, ""), head(201), new DefaultHttpContent(Bytes.buffer("a")));
        assertThat(statuses(connection.sent())).containsExactly("103", "201");

        connection.write(LastHttpContent.EMPTY_LAST_CONTENT, full(202, ""));
        assertThat(statuses(connection.sent())).containsExactly("200", "200", "202", "200", "400");
    }

    @Test
    void dropsTheBodyOfACheck() {
        connection.receive(get("/health", "Content-Length: 4") + "ab");
        connection.receive("cd" + get("/next"));
        assertThat(statuses(connection.sent())).containsExactly("200");
        assertThat(connection.messages).hasSize(2).first().isSameAs(connection.requests.get(0));
    }

    @Test
    void readsOnForAnApplicationThatReadsByHand() {
        AtomicInteger reads = new AtomicInteger();
        connection.channel.config().setAutoRead(false);
        connection.channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void read(ChannelHandlerContext ctx) {
                reads.incrementAndGet();
            }
        });
        connection.receive(get("/other"));
        assertThat(reads).hasValue(0);
        connection.receive(get("/health"));
        assertThat(reads).hasPositiveValue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "health", "/a b", "/a?b"})
    void refusesAPathThatNoRequestHas(String path) {
        assertThatIllegalArgumentException().isThrownBy(() -> new HealthCheck(path, () -> 0));
    }
}
