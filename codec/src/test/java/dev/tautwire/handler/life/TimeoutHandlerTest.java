package dev.tautwire.handler.life;

import static dev.tautwire.handler.life.TimedConnection.GET;
import static dev.tautwire.handler.life.TimedConnection.POST;
import static dev.tautwire.handler.life.TimedConnection.UPGRADE;
import static java.time.Duration.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** With the default timeouts: 10 seconds for a head, 30 for a stall, 75 idle. */
class TimeoutHandlerTest {
    private static final String EXPECTING = POST.replace("Host", "Expect: 100-continue\r\nHost");

    @AutoClose
    private TimedConnection peer = connect(Http1Config.defaults(), Timeouts.DEFAULTS);

    private static TimedConnection connect(Http1Config config, Timeouts timeouts) {
        TimedConnection connection = new TimedConnection(config);
        return connection.start(new TimeoutHandler(connection.codec, timeouts, connection::nanoTime));
    }

    @Test
    void aHeadIsTimedFromItsFirstByteAndADripDoesNotHelp() {
        peer.pass(33);
        peer.receive("GET / HTTP/1.1\r\nX: ");
        for (int i = 0; i < 3; i++) {
            peer.pass(3);
            peer.receive("x");
        }
        assertThat(outputOnClosingAfter(1)).startsWith("HTTP/1.1 408").contains("connection: close");
        assertThat(peer.seen).containsExactly(Violation.HEAD_TIMEOUT);
    }

    @Test
    void eachHeadHasItsOwnTimeEvenIfNoReadEndsBetweenThem() {
        reconnect(Http1Config.builder().maxPipelinedRequests(8).build(), Timeouts.DEFAULTS);
        peer.receive("GET");
        for (int i = 0; i < 4; i++) {
            peer.pass(9);
            peer.receive(GET.substring(3) + "GET");
        }
        for (int i = 0; i < 4; i++) {
            peer.respond("");
        }
        assertThat(peer.sent()).doesNotContain("408");
        assertThat(outputOnClosingAfter(10)).startsWith("HTTP/1.1 408");
    }

    @Test
    void aHeldHeadIsTimedFromItsTurn() {
        peer.receive(GET + "GET /");
        peer.pass(101);
        peer.respond("");
        assertThat(peer.sent()).startsWith("HTTP/1.1 200");
        assertThat(outputOnClosingAfter(10)).startsWith("HTTP/1.1 408");
    }

    @Test
    void aBodyMayTakeAnyTimeButNotStall() {
        peer.receive("POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n");
        for (char next : "2\r\nab\r\n".toCharArray()) {
            peer.pass(29);
            peer.receive(String.valueOf(next));
        }
        assertThat(outputOnClosingAfter(30)).startsWith("HTTP/1.1 408");
        assertThat(peer.seen).containsExactly("/", Violation.BODY_TIMEOUT);
    }

    @Test
    void aStalledBodyWhoseResponseHasBegunOnlyCloses() {
        peer.receive(POST);
        peer.sendHead(200);
        assertThat(peer.sent()).startsWith("HTTP/1.1 200");
        assertThat(outputOnClosingAfter(30)).isEmpty();
    }

    @Test
    void aClientThatAwaitsContinueIsTimedFromIt() {
        peer.receive(EXPECTING);
        peer.pass(29);
        peer.sendHead(100);
        assertThat(peer.sent()).startsWith("HTTP/1.1 100");
        assertThat(outputOnClosingAfter(30)).startsWith("HTTP/1.1 408");
    }

    @Test
    void anExpectationThatIsIgnoredDoesNotHoldTheConnection() {
        peer.receive(EXPECTING);

        assertThat(outputOnClosingAfter(30)).startsWith("HTTP/1.1 408");
    }

    @Test
    void anExpectationIsTimedFromItsTurn() {
        reconnect(Http1Config.builder().maxPipelinedRequests(8).build(), Timeouts.DEFAULTS);
        peer.receive(GET + EXPECTING);
        peer.pass(101);
        peer.respond("");
        assertThat(peer.sent()).startsWith("HTTP/1.1 200").doesNotContain("408");

        assertThat(outputOnClosingAfter(30)).startsWith("HTTP/1.1 408");
    }

    @Test
    void theApplicationMayPauseToDecideOnAnExpectation() {
        peer.receive(EXPECTING);
        peer.channel.config().setAutoRead(false);
        peer.pass(500);

        assertThat(peer.isOpen()).isTrue();
    }

    @Test
    void aPauseInReadingStopsTheClock() {
        peer.receive(POST);
        for (double pause : new double[] {200, 1}) {
            peer.pass(28);
            peer.channel.config().setAutoRead(false);
            peer.pass(pause);
            peer.channel.config().setAutoRead(true);
        }
        assertThat(outputOnClosingAfter(30)).startsWith("HTTP/1.1 408");
    }

    @Test
    void withoutAutoReadTheClockRunsFromARead() {
        peer.channel.config().setAutoRead(false);
        peer.channel.read();
        peer.receive(POST);
        peer.pass(200);
        peer.channel.read();
        peer.pass(20);
        peer.channel.read();
        assertThat(outputOnClosingAfter(10)).startsWith("HTTP/1.1 408");
    }

    @Test
    void aConnectionThatSendsNoRequestClosesSilently() {
        peer.pass(50);
        peer.receive("\r\n");
        assertThat(outputOnClosingAfter(25)).isEmpty();
        assertThat(peer.seen).isEmpty();
    }

    @Test
    void idleTimeRunsFromTheEndOfASlowResponse() {
        peer.receive(GET);
        peer.pass(201);
        peer.respond("");
        assertThat(peer.sent()).startsWith("HTTP/1.1 200");
        assertThat(outputOnClosingAfter(75)).isEmpty();
    }

    @Test
    void aQuietStreamStaysOpen() {
        peer.receive(GET);
        peer.sendHead(200);
        peer.pass(500);
        assertThat(peer.isOpen()).isTrue();
    }

    @Test
    void anotherProtocolMayBeQuietButMustTakeItsOutput() {
        peer.receive(UPGRADE);
        peer.sendHead(101);
        peer.channel.pipeline().remove(peer.codec);
        peer.pass(500);
        assertThat(peer.isOpen()).isTrue();

        peer.peerReads = false;
        peer.send(Bytes.buffer("frame"));
        peer.pass(40);
        assertThat(peer.isOpen()).isFalse();
    }

    @Test
    void writingMoreDoesNotKeepAStoppedReaderAlive() {
        peer.receive(GET);
        peer.peerReads = false;
        peer.sendHead(200);
        for (int second = 0; second < 29; second++) {
            peer.send(Bytes.buffer("event"));
            peer.pass(1);
        }
        assertThat(peer.isOpen()).isTrue();
        peer.pass(9);
        assertThat(peer.isOpen()).isFalse();
    }

    @Test
    void aResponseThatIsStillLeavingIsNotIdle() {
        peer.receive(GET);
        peer.peerReads = false;
        peer.respond("x".repeat(100));
        for (int i = 0; i < 10; i++) {
            peer.pass(25);
            peer.channel.unsafe().outboundBuffer().removeBytes(1);
        }
        assertThat(peer.isOpen()).isTrue();
    }

    @Test
    void requestsScheduleNoTimer() {
        long untilWake = peer.channel.runScheduledPendingTasks();
        peer.pass(1);
        for (int i = 0; i < 3; i++) {
            peer.receive("G");
            peer.receive(GET.substring(1));
            peer.respond("");
        }
        assertThat(peer.channel.runScheduledPendingTasks()).isEqualTo(untilWake - peer.nanoTime());
        peer.channel.pipeline().remove(TimeoutHandler.class);
        peer.channel.advanceTimeBy(1, TimeUnit.MILLISECONDS);
        assertThat(peer.channel.runScheduledPendingTasks()).isEqualTo(-1);
    }

    @Test
    void zeroTurnsATimeoutOffAndLessIsRefused() {
        reconnect(Http1Config.defaults(), new Timeouts(ZERO, ZERO, ZERO));
        for (String input : new String[] {"\r\n", "P", POST.substring(1)}) {
            peer.receive(input);
            peer.pass(100);
        }
        assertThat(peer.isOpen()).isTrue();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new Timeouts(ZERO, ZERO, Duration.ofSeconds(-1)))
                .withMessageContaining("idle");
    }

    private void reconnect(Http1Config config, Timeouts timeouts) {
        peer.close();
        peer = connect(config, timeouts);
    }

    private String outputOnClosingAfter(double seconds) {
        peer.pass(seconds - 0.1);
        assertThat(peer.isOpen()).as("open just before the timeout").isTrue();
        assertThat(peer.sent()).isEmpty();
        peer.pass(0.2);
        assertThat(peer.isOpen()).as("open just after the timeout").isFalse();
        return peer.sent();
    }
}
