package dev.tautwire.perf;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Measure;
import dev.tautwire.perf.workload.Workload;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

@Timeout(30)
class PerfTest {
    private final StringWriter errors = new StringWriter();

    @Test
    void aHeatHasTheScannersAndEachPeerThatDoesItsJob() {
        Plan plan = new Plan(
                List.of(Measure.PARSE, Measure.DECODE),
                measure -> List.of(Workload.TINY),
                List.of(Contender.WORD),
                List.of(Contender.NETTY, Contender.JETTY));
        assertThat(plan.heats())
                .map(heat -> heat + " " + heat.contenders())
                .containsExactly("parse tiny [word, netty, jetty]", "decode tiny [word, netty]");
    }

    @Test
    void theUsualRunHasOneScannerAndTheMainWorkloads() {
        assertThat(heats())
                .contains("service browser [vector, netty]", "installed tiny [vector, netty]")
                .allMatch(heat -> heat.endsWith("[vector, netty]"))
                .noneMatch(heat -> heat.contains("balanced") || heat.startsWith("parse"));
    }

    @ParameterizedTest
    @CsvSource({
        "--rows=exchange, exchange split",
        "--workloads=response, client response",
        "--peers=jetty, parse mix",
        "--quick --rows=upload, upload large_fixed"
    })
    void whatTheUsualRunLeavesOutCanBeChosen(String arguments, String expected) {
        assertThat(heats(arguments.split(" "))).anyMatch(heat -> heat.startsWith(expected));
    }

    private static List<String> heats(String... options) {
        Arguments arguments = new Arguments();
        new CommandLine(arguments).setCaseInsensitiveEnumValuesAllowed(true).parseArgs(options);
        return arguments.plan(peer -> true).heats().stream()
                .map(heat -> heat + " " + heat.contenders())
                .toList();
    }

    @Test
    void contendersAreAllWarmBeforeTheyTakeTurns() throws IOException {
        List<String> steps = new ArrayList<>();
        Heat heat = new Heat(Measure.DECODE, Workload.TINY, List.of(Contender.WORD, Contender.NETTY));

        heat.run(trial -> recording(trial.contender(), steps), 2);

        assertThat(steps).containsExactly("warm word", "warm netty", "word", "netty", "word", "netty");
    }

    private static Entrant recording(Contender contender, List<String> steps) {
        return new Entrant() {
            @Override
            public void awaitReady() {
                steps.add("warm " + contender);
            }

            @Override
            public void takeTurn() {
                steps.add(contender.toString());
            }

            @Override
            public Samples finish() {
                return new Samples(List.of(), List.of());
            }
        };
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
