package dev.tautwire.perf.report;

import java.util.List;
import java.util.OptionalDouble;

/** What one contender scored in each round of each process, and the heap bytes of an operation if they are known. */
public record Figure(List<List<Double>> processes, OptionalDouble allocatedBytes) {
    double median() {
        return Estimate.median(processes.stream().flatMap(List::stream).toList());
    }
}
