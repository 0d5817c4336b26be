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
    /** By kind of traffic: streams, large bodies, small messages, and then the ways to set the codec up. */
    private static final List<Measure> USUAL_ROWS = List.of(
            Measure.EVENTS_WRITE,
            Measure.EVENTS_RELAY,
            Measure.EVENTS_MERGED,
            Measure.EVENTS_READ,
            Measure.DOWNLOAD,
            Measure.RELAY,
            Measure.UPLOAD,
            Measure.SERVICE,
            Measure.STOCK_HEADERS,
            Measure.HOP,
            Measure.EXCHANGE,
            Measure.TYPICAL,
            Measure.ITERATE,
            Measure.COPY,
            Measure.INSTALLED,
            Measure.CONNECTION_INSTALLED,
            Measure.HANDLERS);

    /** Some workloads and peers have no other rows than these. */
    private static final List<Measure> FURTHER_ROWS = List.of(Measure.PARSE, Measure.FIELDS, Measure.CLIENT);

    private static final List<Workload> QUICK_WORKLOADS = List.of(
            Workload.TINY,
            Workload.BROWSER,
            Workload.BALANCED,
            Workload.RESPONSE,
            Workload.EVENTS,
            Workload.LARGE_FIXED,
            Workload.LARGE_CHUNKED);

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Option(
            names = "--quick",
            description = "A few minutes: one short fork. Unless --workloads or --peers is given, it leaves out post,"
                    + " chunked, mix and split, and the other parsers.")
    boolean quick;

    @Option(
            names = "--rows",
            split = ",",
            paramLabel = "ROW",
            description = "Any of ${COMPLETION-CANDIDATES}. Default: all but parse, decode, encode, fields, client"
                    + " and logged, on their main workloads.")
    List<Measure> rows = new ArrayList<>();

    @Option(names = "--workloads", split = ",", paramLabel = "NAME", description = "Any of ${COMPLETION-CANDIDATES}.")
    List<Workload> workloads = new ArrayList<>();

    @Option(names = "--scanner", split = ",", paramLabel = "NAME", description = "word or vector. Default: vector.")
    List<Contender> scanners = new ArrayList<>();

    @Option(
            names = "--peers",
            split = ",",
            paramLabel = "NAME",
            description = "Any of netty, jetty, httparse, picohttpparser. Default: all that do a chosen row."
                    + " Sockets always have netty, and also activej, vertx and limit if they are named.")
    List<Contender> peers = new ArrayList<>();

    @Option(names = "--forks", paramLabel = "N", description = "Processes for each figure. Default: 2, or 1 if quick.")
    @Nullable
    Integer forks;

    @Option(names = "--sockets", description = "Add the rows over loopback sockets and the cold start. Needs wrk.")
    boolean sockets;

    @Option(names = "--sockets-only", description = "Run nothing but those.")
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
        boolean usual = rows.isEmpty() && workloads.isEmpty() && !namesOtherParser();
        List<Measure> defaultRows = usual
                ? USUAL_ROWS
                : Stream.concat(USUAL_ROWS.stream(), FURTHER_ROWS.stream()).toList();
        List<Workload> allowed = chosen(workloads, quick ? QUICK_WORKLOADS : List.of(Workload.values()));
        return new Plan(
                socketsOnly ? List.of() : chosen(rows, defaultRows),
                usual ? Measure::usualWorkloads : measure -> allowed,
                chosen(scanners, List.of(Contender.VECTOR)),
                chosen(peers, quick ? List.of(Contender.NETTY) : List.of(Contender.values())).stream()
                        .filter(isInstalled)
                        .toList());
    }

    private boolean namesOtherParser() {
        return peers.stream()
                .anyMatch(
                        peer -> peer != Contender.NETTY && Measure.PARSE.peers().contains(peer));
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
        return new SocketComparison.Settings(serverCpu, wrkCpu, quick ? 5 : 6, quick ? 4 : 5, peers, jvmFlags);
    }

    int coldStartRounds() {
        return 1 + 3 * forks();
    }
}
