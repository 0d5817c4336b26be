package dev.tautwire.handler.life;

import static dev.tautwire.handler.life.TimedConnection.GET;
import static dev.tautwire.handler.life.TimedConnection.UPGRADE;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.http.LastHttpContent;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DrainTest {
    private final Drain drain = new Drain();

    @AutoClose
    private final TimedConnection peer = new TimedConnection().start();

    @BeforeEach
    void join() {
        drain.add(peer.channel, peer.codec);
    }

    @Test
    void beginningClosesNothingUnannounced() {
        drain.begin();
        peer.pass(60);
        assertThat(drain.size()).isOne();

        peer.receive(GET);
        peer.respond("");

        assertThat(peer.sent()).contains("connection: close");
        assertThat(drain.size()).isZero();
    }

    @Test
    void anIdleConnectionClosesSilently() {
        CompletableFuture<?> finished = finish();
        assertThat(finished).isNotDone();
        peer.pass(0.5);
        assertThat(finished).isCompleted();
        assertThat(peer.sent()).isEmpty();
    }

    @Test
    void aRequestThatWasOnItsWayIsAnswered() {
        CompletableFuture<?> finished = finish();
        peer.pass(0.1);
        peer.receive("GET");
        peer.pass(5);
        peer.receive(GET.substring(3));
        peer.pass(5);
        peer.respond("done");

        assertThat(peer.sent()).contains("connection: close").endsWith("done");
        assertThat(finished).isCompleted();
    }

    @Test
    void aResponseThatHadBegunIsToldAndLeavesWhole() {
        peer.receive(GET);
        peer.sendHead(200);
        CompletableFuture<?> finished = finish();
        assertThat(peer.seen).containsExactly("/", DrainEvent.INSTANCE);
        peer.peerReads = false;
        peer.send(LastHttpContent.EMPTY_LAST_CONTENT);
        peer.pass(5);

        peer.peerReads = true;
        peer.channel.flush();
        peer.pass(1);

        assertThat(peer.sent()).endsWith("0\r\n\r\n");
        assertThat(finished).isCompleted();
    }

    @Test
    void aConnectionThatSwitchesLateIsClosedToo() {
        peer.receive(UPGRADE);
        CompletableFuture<?> finished = finish();
        peer.sendHead(101);
        peer.pass(0.5);
        assertThat(finished).isCompleted();
    }

    @Test
    void whatIsLeftAtTheTimeoutIsCut() {
        peer.receive(GET);
        CompletableFuture<?> finished = finish();
        peer.pass(14.9);
        assertThat(finished).isNotDone();
        peer.pass(0.2);
        assertThat(finished).isCompleted();
    }

    @Test
    void aLatecomerIsDrainedToo() {
        finish();
        try (TimedConnection late = new TimedConnection().start()) {
            drain.add(late.channel, late.codec);
            late.pass(0.5);
            assertThat(late.isOpen()).isFalse();
        }
    }

    private CompletableFuture<?> finish() {
        CompletableFuture<?> finished = drain.finish(Duration.ofSeconds(15));
        peer.channel.runPendingTasks();
        return finished;
    }
}
