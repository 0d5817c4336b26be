package dev.tautwire.traffic.socket;

import dev.tautwire.traffic.Dice;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * What surrounds the codec under test.
 *
 * @param halfClosure whether the channel stays open when its input ends
 */
public record Layout(Tls tls, Offload offload, Reading reading, boolean halfClosure, Set<Neighbour> neighbours) {
    /** What runs on an executor group. The handlers behind the codec go with the application's. */
    public enum Offload {
        NOTHING,
        CODEC,
        HANDLER,
        BOTH_TOGETHER,
        BOTH_APART;

        public boolean movesCodec() {
            return this != NOTHING && this != HANDLER;
        }
    }

    /** When the application calls {@code read()}. */
    public enum Reading {
        AUTO,
        AFTER_EACH_BURST,
        AFTER_EACH_MESSAGE
    }

    public enum Neighbour {
        FLUSH_CONSOLIDATION,
        CHUNKED_WRITE,
        AGGREGATOR,
        FLOW_CONTROL
    }

    public static Layout random(Dice dice) {
        Set<Neighbour> neighbours = EnumSet.allOf(Neighbour.class);
        neighbours.removeIf(neighbour -> !dice.oneIn(3));
        // FlowControlHandler forgets a read() that a burst left unsatisfied, so behind it a handler must ask again.
        Reading manual = neighbours.contains(Neighbour.FLOW_CONTROL) || dice.oneIn(2)
                ? Reading.AFTER_EACH_BURST
                : Reading.AFTER_EACH_MESSAGE;
        return new Layout(
                dice.oneIn(3) ? Tls.NONE : dice.pick(List.of(Tls.values())),
                dice.oneIn(4) ? Offload.NOTHING : dice.pick(List.of(Offload.values())),
                dice.oneIn(2) ? Reading.AUTO : manual,
                !dice.oneIn(3),
                neighbours);
    }

    public boolean has(Neighbour neighbour) {
        return neighbours.contains(neighbour);
    }
}
