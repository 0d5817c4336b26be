package dev.tautwire.perf;

import static java.util.Objects.requireNonNull;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Measure;
import dev.tautwire.perf.report.Comparison;
import dev.tautwire.perf.report.Figure;
import dev.tautwire.perf.workload.Workload;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The chosen lines of the table, and the heats they need. */
record Plan(
        List<Measure> measures,
        Function<Measure, List<Workload>> workloads,
        List<Contender> scanners,
        List<Contender> peers) {
    List<Heat> heats() {
        return measures.stream()
                .filter(measure -> peersOf(measure).findAny().isPresent())
                .flatMap(measure -> measure.workloads().stream()
                        .filter(workloads.apply(measure)::contains)
                        .map(workload -> new Heat(
                                measure,
                                workload,
                                Stream.concat(scanners.stream(), peersOf(measure))
                                        .toList())))
                .toList();
    }

    /** A line for each peer in a heat, from the results of each time that it was run. */
    List<Comparison> comparisons(Heat heat, List<Map<Contender, Samples>> runs) {
        Map<Contender, Figure> figures = new EnumMap<>(Contender.class);
        for (Contender contender : heat.contenders()) {
            figures.put(
                    contender,
                    Samples.figure(runs.stream()
                            .map(run -> requireNonNull(run.get(contender)))
                            .toList()));
        }
        return peersOf(heat.measure())
                .map(peer ->
                        new Comparison(heat.measure().title(), heat.workload().toString(), peer, figures))
                .toList();
    }

    private Stream<Contender> peersOf(Measure measure) {
        return measure.peers().stream().filter(peers::contains);
    }
}
