package dev.tautwire.perf.report;

import java.util.List;
import org.openjdk.jmh.util.ListStatistics;

/** A figure, and how far it may be out. */
record Estimate(double mean, double margin) {
    /**
     * The mean of each process's median. The margin is the wider of the 95% confidence interval over all rounds and the
     * distance to the furthest process, since the JIT does not compile two processes alike.
     */
    static Estimate of(List<List<Double>> processes) {
        ListStatistics medians =
                statistics(processes.stream().map(Estimate::median).toList());
        double mean = medians.getMean();
        double spread = Math.max(medians.getMax() - mean, mean - medians.getMin());
        double interval =
                statistics(processes.stream().flatMap(List::stream).toList()).getMeanErrorAt(0.95);
        return new Estimate(mean, Math.max(spread, interval));
    }

    static double median(List<Double> samples) {
        return statistics(samples).getPercentile(50);
    }

    private static ListStatistics statistics(List<Double> samples) {
        ListStatistics statistics = new ListStatistics();
        samples.forEach(statistics::addValue);
        return statistics;
    }
}
