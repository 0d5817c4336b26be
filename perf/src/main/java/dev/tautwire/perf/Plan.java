package dev.tautwire.perf;

import static java.util.Objects.requireNonNull;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Measure;
import dev.tautwire.perf.report.Comparison;
import dev.tautwire.perf.report.Figure;
import dev.tautwire.perf.report.Unit;
import dev.tautwire.perf.workload.Workload;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The chosen lines of the table, and the trials they need. */
record Plan(List<Measure> measures, List<Workload> workloads, List<Contender> scanners, List<Contender> peers) {
    private record Line(Measure measure, Workload workload, Contender peer) {
        Trial trialOf(Contender contender) {
            return new Trial(measure.asRunBy(contender), workload, contender);
        }
    }

    /** Each trial once, with those that are compared next to each other, so that drift touches them alike. */
    List<Trial> trials() {
        return lines().flatMap(line -> contendersOf(line).map(line::trialOf))
                .distinct()
                .toList();
    }

    List<Comparison> comparisons(Map<Trial, Samples> results) {
        return lines().map(line -> compare(line, results)).toList();
    }

    private Comparison compare(Line line, Map<Trial, Samples> results) {
        Map<Contender, Figure> figures = new EnumMap<>(Contender.class);
        contendersOf(line)
                .forEach(contender -> figures.put(
                        contender,
                        requireNonNull(results.get(line.trialOf(contender))).figure()));
        return new Comparison(
                line.measure().title(), line.workload().toString(), Unit.NANOSECONDS, line.peer(), figures);
    }

    private Stream<Contender> contendersOf(Line line) {
        return Stream.concat(scanners.stream(), Stream.of(line.peer()));
    }

    private Stream<Line> lines() {
        return measures.stream()
                .distinct()
                .flatMap(measure -> measure.workloads().stream()
                        .filter(workloads::contains)
                        .flatMap(workload -> linesOf(measure, workload)));
    }

    private Stream<Line> linesOf(Measure measure, Workload workload) {
        return measure.peers().stream().filter(peers::contains).map(peer -> new Line(measure, workload, peer));
    }
}
