package dev.tautwire.perf.report;

import static java.util.Objects.requireNonNull;

import dev.tautwire.perf.harness.Contender;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** One line of the report: a peer's time beside Tautwire's with each scanner. */
public record Comparison(String measure, String workload, Contender peer, Map<Contender, Figure> figures) {

    Figure figure(Contender contender) {
        return requireNonNull(figures.get(contender), contender::toString);
    }

    /** How many times better than the peer Tautwire is: above 1 it wins. */
    Estimate ratio(Contender scanner) {
        List<List<Double>> ours = figure(scanner).processes();
        List<List<Double>> theirs = figure(peer).processes();
        return Estimate.of(IntStream.range(0, ours.size())
                .mapToObj(run -> roundByRound(theirs.get(run), ours.get(run)))
                .toList());
    }

    private static List<Double> roundByRound(List<Double> dividends, List<Double> divisors) {
        return IntStream.range(0, dividends.size())
                .mapToObj(round -> dividends.get(round) / divisors.get(round))
                .toList();
    }
}
