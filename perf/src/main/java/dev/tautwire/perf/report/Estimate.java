package dev.tautwire.perf.report;

import java.util.Collection;
import org.openjdk.jmh.util.ListStatistics;

/** A mean, and half the width of its 95% confidence interval: NaN for fewer than three samples. */
public record Estimate(double mean, double margin) {
    public static Estimate of(Collection<Double> samples) {
        ListStatistics statistics = new ListStatistics();
        samples.forEach(statistics::addValue);
        return new Estimate(statistics.getMean(), statistics.getMeanErrorAt(0.95));
    }

    /** The errors are taken as independent, so relative margins add in quadrature. */
    Estimate dividedBy(Estimate divisor) {
        double ratio = mean / divisor.mean;
        return new Estimate(ratio, ratio * Math.hypot(margin / mean, divisor.margin / divisor.mean));
    }
}
