package dev.tautwire.perf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tautwire.perf.harness.BenchmarkLoop;
import dev.tautwire.perf.harness.CodecBenchmark;
import dev.tautwire.perf.harness.Turns;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs a trial under JMH in a new JVM. JMH's own output is shown only if asked for, or if the trial fails. */
record JmhFork(Pace pace, List<String> extraJvmFlags, List<String> profilers, boolean verbose) {
    static {
        // The lock keeps benchmarks from running at once, which taking turns does here.
        System.setProperty("jmh.ignoreLock", "true");
    }

    Samples run(Trial trial, int turnsPort) throws IOException {
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        PrintStream out = verbose ? System.err : new PrintStream(log, true, UTF_8);
        try {
            return samplesOf(new Runner(
                            options(trial, turnsPort),
                            OutputFormatFactory.createFormatInstance(out, VerboseMode.NORMAL))
                    .runSingle());
        } catch (RunnerException e) {
            throw new IOException(log.toString(UTF_8) + trial + " failed: " + e.getMessage(), e);
        }
    }

    private Options options(Trial trial, int turnsPort) {
        TimeValue iteration = TimeValue.milliseconds(pace.iterationMillis());
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(CodecBenchmark.class.getName())
                .param("measure", trial.measure().name())
                .param("workload", trial.workload().name())
                .param("contender", trial.contender().name())
                .forks(1)
                .jvmArgs(jvmFlags(trial))
                .jvmArgsAppend("-D" + Turns.PORT_PROPERTY + "=" + turnsPort)
                .warmupIterations(pace.warmUps())
                .warmupTime(iteration)
                .measurementIterations(pace.iterations())
                .measurementTime(iteration)
                .shouldFailOnError(true)
                .addProfiler(GCProfiler.class);
        for (String profiler : profilers) {
            String[] nameAndOptions = profiler.split(":", 2);
            options.addProfiler(nameAndOptions[0], nameAndOptions.length == 2 ? nameAndOptions[1] : "");
        }
        return options.build();
    }

    private String[] jvmFlags(Trial trial) {
        return Stream.of(trial.contender().jvmFlags(), BenchmarkLoop.JVM_FLAGS, extraJvmFlags)
                .flatMap(List::stream)
                .toArray(String[]::new);
    }

    private static Samples samplesOf(RunResult result) {
        Collection<IterationResult> iterations = result.getAggregatedResult().getIterationResults();
        // The last iteration's allocation includes the check that follows it.
        return new Samples(
                iterations.stream()
                        .map(iteration -> iteration.getPrimaryResult().getScore())
                        .toList(),
                iterations.stream()
                        .limit(iterations.size() - 1L)
                        .map(JmhFork::allocatedBytes)
                        .toList());
    }

    private static double allocatedBytes(IterationResult iteration) {
        return requireNonNull(iteration.getSecondaryResults().get("gc.alloc.rate.norm"), "allocation profile")
                .getScore();
    }
}
