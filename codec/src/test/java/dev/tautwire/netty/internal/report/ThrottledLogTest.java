package dev.tautwire.netty.internal.report;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ThrottledLogTest {
    private final List<String> lines = new ArrayList<>();
    private final EmbeddedChannel timer = new EmbeddedChannel();
    private long now;
    private final ThrottledLog log = new ThrottledLog(lines::add, () -> now);

    @Test
    void theFirstOfEachKindComesAtOnceAndTheRestAsACount() {
        timer.freezeTime();
        for (int round = 0; round < 1000; round++) {
            log.warn("a", () -> "first kind", timer.eventLoop());
        }
        log.warn("b", () -> "second kind", timer.eventLoop());
        assertThat(lines).containsExactly("first kind", "second kind");

        now += ThrottledLog.INTERVAL;
        timer.advanceTimeBy(ThrottledLog.INTERVAL, NANOSECONDS);
        timer.runPendingTasks();
        log.warn("a", () -> "first kind", timer.eventLoop());

        assertThat(lines).containsExactly("first kind", "second kind", "999 more like this one: first kind");
    }
}
