package dev.tautwire.perf.report;

import static java.util.Objects.requireNonNull;

import dev.tautwire.perf.harness.Contender;
import java.util.Map;

/** One line of the report: a peer's figure beside Tautwire's with each scanner. */
public record Comparison(String measure, String workload, Unit unit, Contender peer, Map<Contender, Figure> figures) {

    Figure figure(Contender contender) {
        return requireNonNull(figures.get(contender), contender::toString);
    }

    /** How many times better than the peer Tautwire is: above 1 it wins, whatever the unit. */
    Estimate ratio(Contender scanner) {
        Estimate ours = figure(scanner).score();
        Estimate theirs = figure(peer).score();
        return unit == Unit.REQUESTS_A_SECOND ? ours.dividedBy(theirs) : theirs.dividedBy(ours);
    }
}
