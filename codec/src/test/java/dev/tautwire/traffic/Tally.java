package dev.tautwire.traffic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;

/** Counts outcomes, so that a test can show that its generator reaches each of them. */
public final class Tally {
    private final Map<String, Integer> counts = new TreeMap<>();

    public void count(String outcome) {
        counts.merge(outcome, 1, Integer::sum);
    }

    public void assertEachAtLeast(int minimum, String... outcomes) {
        for (String outcome : outcomes) {
            assertThat(counts.getOrDefault(outcome, 0))
                    .as("%s, of %s", outcome, counts)
                    .isGreaterThanOrEqualTo(minimum);
        }
    }
}
