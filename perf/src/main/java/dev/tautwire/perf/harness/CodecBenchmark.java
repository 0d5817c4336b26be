package dev.tautwire.perf.harness;

import dev.tautwire.perf.workload.Workload;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.runner.IterationType;

/** Times one operation. Each choice of parameters gets a JVM of its own, so no contender shapes another's code. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class CodecBenchmark {
    @Param("EXCHANGE")
    public Measure measure;

    @Param("BROWSER")
    public Workload workload;

    @Param("WORD")
    public Contender contender;

    private Operation operation;
    private @Nullable Turns turns;

    @Setup
    public void prepare(Blackhole blackhole) throws IOException, InterruptedException {
        Integer port = Integer.getInteger(Turns.PORT_PROPERTY);
        turns = port == null ? null : new Turns(port);
        contender.checkScanner();
        operation = measure.prepare(workload, contender, blackhole::consume);
        operation.checkAll();
        WarmUp.run(operation);
    }

    @Setup(Level.Iteration)
    public void beforeIteration(IterationParams iteration) throws IOException, InterruptedException {
        if (iteration.getType() == IterationType.WARMUP) {
            Turns.awaitIdle(ProcessHandle.current());
        } else if (turns != null) {
            turns.awaitTurn();
        }
    }

    @Benchmark
    public void run() {
        operation.runNext();
    }

    /** A codec that gave up part of the way through would otherwise look very fast. */
    @TearDown
    public void checkAgain() throws IOException {
        if (turns != null) {
            turns.awaitTurn();
            turns.close();
        }
        operation.checkAll();
        operation.close();
    }
}
