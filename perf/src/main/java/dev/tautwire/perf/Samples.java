package dev.tautwire.perf;

import dev.tautwire.perf.report.Estimate;
import dev.tautwire.perf.report.Figure;
import java.util.List;
import java.util.stream.Stream;

/** Nanoseconds and heap bytes an operation, one of each for every iteration. A native parser has no heap bytes. */
record Samples(List<Double> nanos, List<Double> bytes) {
    Samples plus(Samples more) {
        return new Samples(
                Stream.concat(nanos.stream(), more.nanos.stream()).toList(),
                Stream.concat(bytes.stream(), more.bytes.stream()).toList());
    }

    Figure figure() {
        return new Figure(
                Estimate.of(nanos),
                bytes.stream().mapToDouble(Double::doubleValue).average());
    }
}
