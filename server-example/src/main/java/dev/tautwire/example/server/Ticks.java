package dev.tautwire.example.server;

import dev.tautwire.route.Call;
import dev.tautwire.route.ServerSentEvent;
import dev.tautwire.route.Sink;
import java.time.Duration;

/** {@code /events}: numbered server-sent events, no faster than the client reads them. */
final class Ticks {
    private final Call call;
    private final Sink<ServerSentEvent> sink;
    private final int count;
    private final Duration interval;
    private int sent;

    private Ticks(Call call, int count, Duration interval) {
        this.call = call;
        this.sink = call.events();
        this.count = count;
        this.interval = interval;
    }

    static void send(Call call, int count, Duration interval) {
        Ticks ticks = new Ticks(call, count, interval);
        ticks.sink.onReady(ticks::tick);
    }

    /** If the sink has no room, it runs this again when it has. */
    private void tick() {
        if (sent < count && sink.offer(ServerSentEvent.of("tick " + (sent + 1)).id(String.valueOf(sent + 1)))) {
            sent++;
            call.schedule(interval, unused -> tick());
        }
        if (sent == count) {
            sink.close();
        }
    }
}
