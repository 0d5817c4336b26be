package dev.tautwire.perf;

import dev.tautwire.perf.report.Figure;
import java.util.List;

/** Nanoseconds and heap bytes an operation, for each iteration of one process. A native parser has no heap bytes. */
record Samples(List<Double> nanos, List<Double> bytes) {
    static Figure figure(List<Samples> processes) {
        return new Figure(
                processes.stream().map(Samples::nanos).toList(),
                processes.stream()
                        .flatMap(samples -> samples.bytes.stream())
                        .mapToDouble(Double::doubleValue)
                        .average());
    }
}
