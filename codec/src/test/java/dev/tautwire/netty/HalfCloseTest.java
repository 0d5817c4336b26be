package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.statuses;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.ChannelInputShutdownReadComplete;
import io.netty.handler.flow.FlowControlHandler;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.timeout.IdleStateEvent;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The end of input, by a half-close or close_notify, on a clock that the test turns. */
@ParameterizedClass
@MethodSource("ends")
class HalfCloseTest {
    private static final String CONNECT = "CONNECT a:1 HTTP/1.1\r\nHost: a:1\r\n\r\n";

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final RecordingApplication app = server.app;
    private final Object end;

    HalfCloseTest(Object end) {
        this.end = end;
        server.channel.freezeTime();
    }

    static Stream<Object> ends() {
        return Stream.of(ChannelInputShutdownEvent.INSTANCE, SslCloseCompletionEvent.SUCCESS);
    }

    @Test
    void anIdleConnectionClosesAtOnce() {
        server.start(new Http1ServerCodec());
        endInput();
        assertThat(app.events).containsExactly(end);
        assertThat(server.isOpen()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\r\n", "\r\n\r\n\r", "GET /fragment HT", "not a request\r\n"})
    void handlersHearOfItOnceTheLastWholeRequestIsDelivered(String rest) {
        server.start(new Http1ServerCodec()).receive(get("/unanswered") + rest);

        endInput();

        assertThat(app.events).containsExactly(end);
        server.write(ok(""));
        assertThat(statuses(server.sent())).startsWith(200).hasSize(rest.isBlank() ? 1 : 2);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void norDoesAStrayLineEndBehindAnOffer() {
        server.start(new Http1ServerCodec()).receive(get("/", "Upgrade: other") + "\r\n");
        endInput();
        assertThat(app.events).containsExactly(end);
    }

    @Test
    void aConnectionThatCannotSeeTheEndIsBoundedToo() {
        server.start(Http1Config.builder().maxReadAhead(10)).receive(get("/a") + get("/b"));
        assertThat(isOpenAfter(29)).isTrue();
        server.write(ok(""));
        assertThat(isOpenAfter(3600)).isTrue();

        server.receive(get("/c"));

        assertThat(isOpenAfter(30)).isFalse();
    }

    @Test
    void aClientThatReadsByHandGetsWhatIsQueuedBeforeTheClose() {
        server.channel.config().setAutoRead(false);
        server.start(new Http1ClientCodec(), new FlowControlHandler());
        server.write(RecordingClient.bodiless("GET"));
        server.receive("HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n");
        server.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        server.channel.read();
        assertThat(isOpenAfter(29)).isTrue();
        server.channel.read();
        assertThat(app.messages).hasSize(2);
        server.channel.read();

        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void whatFollowsTheLastRequestDoesNotHoldItBack() {
        server.start(new Http1ServerCodec()).receive(get("/a", "Connection: close") + get("/never"));
        endInput();
        assertThat(app.events).containsExactly(end);
    }

    @Test
    void itWaitsBehindHeldRequestsWhereATimeoutDoesNot() {
        server.start(new Http1ServerCodec()).receive(get("/a") + get("/b") + get("/c"));
        endInput();
        server.channel
                .pipeline()
                .fireUserEventTriggered(ChannelInputShutdownReadComplete.INSTANCE)
                .fireUserEventTriggered(IdleStateEvent.ALL_IDLE_STATE_EVENT);

        server.write(ok(""));
        assertThat(app.events).containsExactly(IdleStateEvent.ALL_IDLE_STATE_EVENT);
        server.write(ok(""));

        assertThat(app.targets()).containsExactly("/a", "/b", "/c");
        assertThat(app.events).endsWith(end, ChannelInputShutdownReadComplete.INSTANCE);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void anUnansweredRequestHasThirtySeconds(int requests) {
        server.start(new Http1ServerCodec()).receive(get("/").repeat(requests));
        assertThat(isOpenAfter(3600)).isTrue();

        endInput();

        assertThat(isOpenAfter(29)).isTrue();
        assertThat(isOpenAfter(1)).isFalse();
        assertThat(server.write(ok("")).cause()).isInstanceOf(ClosedChannelException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aResponseOrTunnelGoesOnForAsLongAsItWrites(boolean tunnel) {
        server.start(new Http1ServerCodec()).receive(tunnel ? CONNECT : get("/"));
        server.write(tunnel ? full(200, "") : head(200));
        endInput();

        for (int i = 0; i < 3; i++) {
            assertThat(isOpenAfter(29)).isTrue();
            server.write(tunnel ? Bytes.buffer("a") : piece("a"));
        }

        assertThat(isOpenAfter(30)).isFalse();
    }

    @Test
    void zeroTurnsTheTimeoutOff() {
        server.start(Http1Config.builder().halfCloseTimeout(Duration.ZERO)).receive(get("/"));
        endInput();
        assertThat(isOpenAfter(3600)).isTrue();
        server.write(ok(""));
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void theHalvesKeepTheTimeoutToo() {
        server.start(new Http1RequestDecoder(), new Http1ResponseEncoder()).receive(get("/"));
        endInput();
        assertThat(isOpenAfter(30)).isFalse();
    }

    private void endInput() {
        server.channel.pipeline().fireUserEventTriggered(end);
        server.channel.runPendingTasks();
    }

    private boolean isOpenAfter(int seconds) {
        server.channel.advanceTimeBy(seconds, SECONDS);
        return server.isOpen();
    }
}
