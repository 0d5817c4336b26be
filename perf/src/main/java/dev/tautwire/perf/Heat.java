package dev.tautwire.perf;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Measure;
import dev.tautwire.perf.workload.Workload;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * The contenders for one measure and workload. They take short turns, so a neighbour that slows the machine for a
 * second slows them all, and the ratio within each round holds.
 */
record Heat(Measure measure, Workload workload, List<Contender> contenders) {
    /** Starts a contender's process. */
    interface Starter {
        Entrant start(Trial trial) throws IOException;
    }

    Map<Contender, Samples> run(Starter starter, int rounds) throws IOException {
        Map<Contender, Entrant> entrants = new EnumMap<>(Contender.class);
        try {
            for (Contender contender : contenders) {
                entrants.put(contender, starter.start(new Trial(measure.asRunBy(contender), workload, contender)));
            }
            return race(entrants, rounds);
        } finally {
            for (Entrant entrant : entrants.values()) {
                entrant.close();
            }
        }
    }

    private static Map<Contender, Samples> race(Map<Contender, Entrant> entrants, int rounds) throws IOException {
        for (Entrant entrant : entrants.values()) {
            entrant.awaitReady();
        }
        for (int round = 0; round < rounds; round++) {
            for (Entrant entrant : entrants.values()) {
                entrant.takeTurn();
            }
        }
        Map<Contender, Samples> results = new EnumMap<>(Contender.class);
        for (Map.Entry<Contender, Entrant> entry : entrants.entrySet()) {
            results.put(entry.getKey(), entry.getValue().finish());
        }
        return results;
    }

    @Override
    public String toString() {
        return measure + " " + workload;
    }
}
