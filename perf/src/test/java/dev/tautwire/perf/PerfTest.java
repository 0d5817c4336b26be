package dev.tautwire.perf;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Measure;
import dev.tautwire.perf.workload.Workload;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(30)
class PerfTest {
    private final StringWriter errors = new StringWriter();

    @Test
    void aTrialThatServesTwoLinesRunsOnce() {
        Plan plan = new Plan(
                List.of(Measure.PARSE, Measure.DECODE),
                List.of(Workload.TINY),
                List.of(Contender.WORD),
                List.of(Contender.NETTY, Contender.JETTY));
        assertThat(plan.trials())
                .map(Trial::toString)
                .containsExactly("parse tiny word", "decode tiny netty", "parse tiny jetty", "decode tiny word");
    }

    @ParameterizedTest
    @CsvSource({
        "--forks 0, --forks must be at least 1",
        "--scanner netty, --scanner takes word or vector",
        "--rows encode --workloads tiny, no row has that workload and peer",
        "--chart no/such/directory/chart.svg, cannot write"
    })
    void aMistakeIsRefusedBeforeAnythingRuns(String arguments, String complaint) {
        assertThat(run(arguments)).isEqualTo(2);
        assertThat(errors.toString()).startsWith(complaint);
    }

    @Test
    void aMissingNativePeerIsSkippedWithAMessage() {
        assertThat(run("--peers httparse"))
                .as("status when nothing is left to measure")
                .isEqualTo(1);
        assertThat(errors.toString()).contains("Skipping httparse", "librust-httparse-dev");
    }

    private int run(String arguments) {
        return Perf.commandLine()
                .setOut(new PrintWriter(new StringWriter()))
                .setErr(new PrintWriter(errors, true))
                .execute(arguments.split(" "));
    }
}
