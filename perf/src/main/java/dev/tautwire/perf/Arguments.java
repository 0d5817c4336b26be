package dev.tautwire.perf;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Measure;
import dev.tautwire.perf.socket.SocketComparison;
import dev.tautwire.perf.workload.Workload;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code perf/run}. An empty list means the default. */
final class Arguments {
    /** The other rows time a part of what these do, and would take a full run past twenty minutes. */
    private static final List<Measure> USUAL_ROWS = List.of(
            Measure.SERVICE,
            Measure.STOCK_HEADERS,
            Measure.HOP,
            Measure.PARSE,
            Measure.EXCHANGE,
            Measure.FIELDS,
            Measure.CLIENT);

    private static final List<Workload> QUICK_WORKLOADS =
            List.of(Workload.TINY, Workload.BROWSER, Workload.BALANCED, Workload.RESPONSE);

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Option(
            names = "--quick",
            description = "A few minutes: one short fork, and unless"
                    + " --workloads or --peers is given only tiny, browser, balanced and response, against Netty.")
    boolean quick;

    @Option(
            names = "--rows",
            split = ",",
            paramLabel = "ROW",
            description = "Any of ${COMPLETION-CANDIDATES}. Default: all but decode, encode, handlers and logged.")
    List<Measure> rows = new ArrayList<>();

    @Option(names = "--workloads", split = ",", paramLabel = "NAME", description = "Any of ${COMPLETION-CANDIDATES}.")
    List<Workload> workloads = new ArrayList<>();

    @Option(names = "--scanner", split = ",", paramLabel = "NAME", description = "word or vector. Default: both.")
    List<Contender> scanners = new ArrayList<>();

    @Option(
            names = "--peers",
            split = ",",
            paramLabel = "NAME",
            description = "Any of netty, jetty, httparse, picohttpparser.")
    List<Contender> peers = new ArrayList<>();

    @Option(names = "--forks", paramLabel = "N", description = "Processes for each figure. Default: 2, or 1 if quick.")
    @Nullable
    Integer forks;

    @Option(names = "--sockets", description = "Add the comparison over loopback sockets, which needs wrk.")
    boolean sockets;

    @Option(names = "--sockets-only", description = "Run nothing but that comparison.")
    boolean socketsOnly;

    @Option(names = "--server-cpu", paramLabel = "N", description = "The server's core. Default: ${DEFAULT-VALUE}.")
    int serverCpu = 0;

    @Option(names = "--wrk-cpu", paramLabel = "N", description = "wrk's core. Default: ${DEFAULT-VALUE}.")
    int wrkCpu = 1;

    @Option(names = "--markdown", paramLabel = "FILE", description = "Also write the table to this file.")
    Optional<Path> markdown = Optional.empty();

    @Option(names = "--chart", paramLabel = "FILE", description = "Draw the ratios in this SVG file.")
    Optional<Path> chart = Optional.empty();

    @Option(names = "--jvm-flag", paramLabel = "FLAG", description = "An extra flag for every measured JVM.")
    List<String> jvmFlags = new ArrayList<>();

    @Option(names = "--profiler", paramLabel = "NAME[:OPTIONS]", description = "A JMH profiler. Implies --verbose.")
    List<String> profilers = new ArrayList<>();

    @Option(names = "--verbose", description = "Show JMH's output.")
    boolean verbose;

    /** Finds mistakes before the run, and not ten minutes into it. */
    void validate() {
        require(forks() > 0, "--forks must be at least 1");
        require(scanners.stream().allMatch(Contender::isTautwire), "--scanner takes word or vector");
        require(peers.stream().noneMatch(Contender::isTautwire), "--peers does not take word or vector");
        require(serverCpu >= 0 && wrkCpu >= 0 && serverCpu != wrkCpu, "--server-cpu and --wrk-cpu must be two cores");
        for (Path file : Stream.concat(markdown.stream(), chart.stream()).toList()) {
            Path directory = file.toAbsolutePath().getParent();
            require(
                    directory != null && Files.isDirectory(directory) && !Files.isDirectory(file),
                    "cannot write " + file);
        }
        require(wantsSockets() || !plan(peer -> true).heats().isEmpty(), "no row has that workload and peer");
    }

    private static void require(boolean condition, String complaint) {
        if (!condition) {
            throw new IllegalArgumentException(complaint);
        }
    }

    Plan plan(Predicate<Contender> isInstalled) {
        return new Plan(
                socketsOnly ? List.of() : chosen(rows, USUAL_ROWS),
                chosen(workloads, quick ? QUICK_WORKLOADS : List.of(Workload.values())),
                chosen(scanners, List.of(Contender.WORD, Contender.VECTOR)),
                chosen(peers, quick ? List.of(Contender.NETTY) : List.of(Contender.values())).stream()
                        .filter(isInstalled)
                        .toList());
    }

    private static <T> List<T> chosen(List<T> given, List<T> otherwise) {
        return given.isEmpty() ? otherwise : given.stream().distinct().toList();
    }

    int forks() {
        if (forks != null) {
            return forks;
        }
        return quick ? 1 : 2;
    }

    Pace pace() {
        return quick ? Pace.QUICK : Pace.FULL;
    }

    JmhFork jmh() {
        return new JmhFork(pace(), jvmFlags, profilers, verbose || !profilers.isEmpty());
    }

    boolean wantsSockets() {
        return sockets || socketsOnly;
    }

    SocketComparison.Settings socketSettings() {
        return new SocketComparison.Settings(serverCpu, wrkCpu, quick ? 5 : 6, quick ? 4 : 5, jvmFlags);
    }
}
