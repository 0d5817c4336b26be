package dev.tautwire.fuzz;

import dev.tautwire.traffic.Tally;
import dev.tautwire.traffic.Traffic;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Keeps the fuzz targets working between runs of {@code codec/fuzz}. */
class FuzzSeedsTest {
    @ParameterizedTest
    @EnumSource
    void theOraclesHoldForEverySeedAndBothVerdictsAreReached(Target target) throws IOException {
        Tally tally = new Tally();
        for (byte[] seed : target.seeds()) {
            try {
                tally.count(target.accepts(seed) ? "accepted" : "refused");
            } catch (RuntimeException | AssertionError failure) {
                throw new AssertionError(Traffic.escape(Input.of(seed).toString()), failure);
            }
        }
        tally.assertEachAtLeast(5, "accepted", "refused");
    }
}
