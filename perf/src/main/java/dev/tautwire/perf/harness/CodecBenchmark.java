package dev.tautwire.perf.harness;

import dev.tautwire.perf.workload.Workload;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;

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

    @Setup
    public void prepare(Blackhole blackhole) {
        contender.checkScanner();
        operation = measure.prepare(workload, contender, blackhole::consume);
        operation.checkAll();
    }

    @Benchmark
    public void run() {
        operation.runNext();
    }

    /** A codec that gave up part of the way through would otherwise look very fast. */
    @TearDown
    public void checkAgain() {
        operation.checkAll();
        operation.close();
    }
}
