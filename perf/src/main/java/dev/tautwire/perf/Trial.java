package dev.tautwire.perf;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Measure;
import dev.tautwire.perf.workload.Workload;

/** What one process measures. */
record Trial(Measure measure, Workload workload, Contender contender) {
    @Override
    public String toString() {
        return measure + " " + workload + " " + contender;
    }
}
