package dev.tautwire.perf.report;

import java.util.Collection;
import java.util.OptionalDouble;

/** What one contender scored, with the heap bytes it allocated in an operation if they were measured. */
public record Figure(Estimate score, OptionalDouble allocatedBytes) {
    public static Figure of(Collection<Double> scores) {
        return new Figure(Estimate.of(scores), OptionalDouble.empty());
    }
}
