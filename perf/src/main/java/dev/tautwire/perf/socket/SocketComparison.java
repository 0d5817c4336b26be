package dev.tautwire.perf.socket;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.report.Comparison;
import dev.tautwire.perf.report.Figure;
import dev.tautwire.perf.report.Unit;
import dev.tautwire.perf.workload.Workload;
import io.netty.channel.epoll.Epoll;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;

/** Browser requests over loopback, with and without pipelining: server and wrk on a core each. */
public final class SocketComparison {
    public static final String NOTE = "Sockets: epoll on loopback, " + Wrk.CONNECTIONS
            + " connections, the server and wrk pinned to a core each. p99 is taken at each server's full load.";

    private static final int PIPELINED = 16;

    private final String request = Workload.BROWSER.messages().get(0).text();
    private final List<List<Sample>> runs = new ArrayList<>();
    private final Settings settings;

    /** The warm-up must be long: the compiler shares the server's one core. */
    public record Settings(int serverCpu, int wrkCpu, int warmUpSeconds, int rounds, List<String> jvmFlags) {}

    private record Sample(Contender contender, int depth, double rate, double cpuNanos, double p99Micros) {}

    public SocketComparison(Settings settings) {
        this.settings = settings;
    }

    public static boolean isAvailable() {
        return Epoll.isAvailable() && isOnPath("wrk") && isOnPath("taskset");
    }

    private static boolean isOnPath(String program) {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .anyMatch(directory -> Files.isExecutable(Path.of(directory, program)));
    }

    /** Adds the samples of one new server JVM for each contender. They take the load in turns of a second. */
    public void measure(List<Contender> contenders) throws IOException {
        Map<Contender, ServerProcess> servers = new EnumMap<>(Contender.class);
        List<Sample> samples = new ArrayList<>();
        try (Wrk wrk = new Wrk(settings.wrkCpu())) {
            for (Contender contender : contenders) {
                servers.put(contender, new ServerProcess(contender, settings.serverCpu(), settings.jvmFlags()));
            }
            samples.addAll(measure(servers, wrk, PIPELINED));
            samples.addAll(measure(servers, wrk, 1));
        } finally {
            servers.values().forEach(ServerProcess::close);
        }
        runs.add(samples);
    }

    private List<Sample> measure(Map<Contender, ServerProcess> servers, Wrk wrk, int depth) throws IOException {
        for (ServerProcess server : servers.values()) {
            server.check(request, depth);
            wrk.load(server, request, depth, settings.warmUpSeconds());
        }
        List<Sample> samples = new ArrayList<>();
        for (int round = 0; round < settings.rounds(); round++) {
            for (Map.Entry<Contender, ServerProcess> server : servers.entrySet()) {
                samples.add(sample(server.getKey(), server.getValue(), wrk, depth));
            }
        }
        return samples;
    }

    private Sample sample(Contender contender, ServerProcess server, Wrk wrk, int depth) throws IOException {
        Duration cpuBefore = server.cpuTime();
        Wrk.Result result = wrk.load(server, request, depth, 1);
        double cpuNanos = (double) server.cpuTime().minus(cpuBefore).toNanos() / result.requests();
        double rate = result.requests() * 1e6 / result.elapsedMicros();
        return new Sample(contender, depth, rate, cpuNanos, (double) result.p99Micros());
    }

    /** There is no p99 with pipelining, because wrk times whole batches but corrects them as single requests. */
    public List<Comparison> comparisons() {
        return List.of(
                compare("sockets, throughput", PIPELINED, Unit.REQUESTS_A_SECOND, Sample::rate),
                compare("sockets, CPU a request", PIPELINED, Unit.NANOSECONDS, Sample::cpuNanos),
                compare("sockets, throughput", 1, Unit.REQUESTS_A_SECOND, Sample::rate),
                compare("sockets, CPU a request", 1, Unit.NANOSECONDS, Sample::cpuNanos),
                compare("sockets, p99", 1, Unit.MICROSECONDS, Sample::p99Micros));
    }

    private Comparison compare(String measure, int depth, Unit unit, Function<Sample, Double> score) {
        Map<Contender, Figure> figures = new EnumMap<>(Contender.class);
        for (Contender contender :
                runs.get(0).stream().map(Sample::contender).distinct().toList()) {
            List<List<Double>> scores = runs.stream()
                    .map(samples -> samples.stream()
                            .filter(sample -> sample.contender() == contender && sample.depth() == depth)
                            .map(score)
                            .toList())
                    .toList();
            figures.put(contender, new Figure(scores, OptionalDouble.empty()));
        }
        return new Comparison(measure, depth == 1 ? "browser" : "browser x" + depth, unit, Contender.NETTY, figures);
    }
}
