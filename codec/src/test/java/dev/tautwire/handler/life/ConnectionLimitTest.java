package dev.tautwire.handler.life;

import static dev.tautwire.handler.life.TimedConnection.GET;
import static dev.tautwire.handler.life.TimedConnection.POST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionLimitTest {
    private final ConnectionLimit limit = new ConnectionLimit(1);
    private final List<TimedConnection> connections = new ArrayList<>();
    private final TimedConnection admitted = connect();

    @AfterEach
    void closeAll() {
        connections.forEach(TimedConnection::close);
    }

    @ParameterizedTest
    @ValueSource(strings = {GET, GET + GET, POST + "body", "GET /", "\r\n"})
    void pastTheLimitTheAnswerIs503(String input) {
        TimedConnection excess = connect();
        excess.receive(input);
        excess.pass(1);

        assertThat(excess.sent())
                .startsWith("HTTP/1.1 503")
                .contains("retry-after: 5\r\n")
                .containsOnlyOnce("HTTP/1.1");
        assertThat(excess.seen).containsExactly(Violation.TOO_MANY_CONNECTIONS);
        assertThat(excess.isOpen()).isFalse();
    }

    @Test
    void aRefusedPeerThatNeverReadsIsClosed() {
        TimedConnection excess = new TimedConnection(
                Http1Config.builder().lingerTimeout(Duration.ofDays(1)).build());
        connections.add(excess);
        excess.start(limit.newHandler(excess.codec)).peerReads = false;
        excess.receive(GET);

        excess.pass(4.9);
        assertThat(excess.isOpen()).isTrue();
        excess.pass(0.2);
        assertThat(excess.isOpen()).isFalse();
    }

    @Test
    void aRefusedConnectionFreesNoRoom() {
        for (int i = 0; i < 3; i++) {
            TimedConnection excess = connect();
            excess.receive(GET);
            assertThat(excess.sent()).startsWith("HTTP/1.1 503");
        }
        admitted.receive(GET);
        assertThat(admitted.seen).containsExactly("/");
    }

    @Test
    void roomThatOpensBeforeTheFirstRequestIsUsed() {
        TimedConnection waiting = connect();
        admitted.close();
        waiting.receive(GET);
        waiting.pass(5);

        assertThat(waiting.seen).containsExactly("/");
        assertThat(waiting.isOpen()).isTrue();
    }

    private TimedConnection connect() {
        TimedConnection connection = new TimedConnection();
        connections.add(connection);
        return connection.start(limit.newHandler(connection.codec));
    }
}
