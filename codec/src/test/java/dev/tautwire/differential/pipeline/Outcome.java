package dev.tautwire.differential.pipeline;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * What a pipeline made of a scenario.
 *
 * @param delivered the whole, valid messages that the application received
 * @param sent the whole messages that the peer received
 */
record Outcome(List<String> delivered, List<String> sent, boolean closed) {
    enum Aspect {
        DELIVERED,
        SENT,
        CLOSED
    }

    /** Where this does less than the other. Doing more is no shortfall. */
    Set<Aspect> shortfallsFrom(Outcome other) {
        Set<Aspect> shortfalls = EnumSet.noneOf(Aspect.class);
        if (!startsWith(delivered, other.delivered)) {
            shortfalls.add(Aspect.DELIVERED);
        }
        if (!startsWith(sent, other.sent)) {
            shortfalls.add(Aspect.SENT);
        }
        if (other.closed && !closed) {
            shortfalls.add(Aspect.CLOSED);
        }
        return shortfalls;
    }

    boolean isEmpty() {
        return delivered.isEmpty() && sent.isEmpty() && !closed;
    }

    private static boolean startsWith(List<String> list, List<String> start) {
        return list.size() >= start.size() && list.subList(0, start.size()).equals(start);
    }
}
