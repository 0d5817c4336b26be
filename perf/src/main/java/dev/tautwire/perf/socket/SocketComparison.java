package dev.tautwire.perf.socket;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.report.Comparison;
import dev.tautwire.perf.report.Figure;
import dev.tautwire.perf.socket.Setup.Application;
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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** The service, with and without pipelining, and a stream of events, over loopback: server and wrk on a core each. */
public final class SocketComparison {
    public static final String NOTE = "Sockets: epoll on loopback, " + Wrk.CONNECTIONS
            + " connections, the server and wrk pinned to a core each. Times are CPU a request."
            + " \"Built\" is the builder's server with the router and a JSON access log."
            + " The limit parses and encodes nothing.";

    private static final int PIPELINED = 16;
    private static final List<Contender> OTHER_PEERS = List.of(Contender.ACTIVEJ, Contender.VERTX, Contender.LIMIT);

    private final String request = Workload.BROWSER.messages().get(0).text();
    private final List<List<Sample>> runs = new ArrayList<>();
    private final Settings settings;
    private final List<Contender> peers = new ArrayList<>(List.of(Contender.NETTY));

    /** Each second of the warm-up is followed by a rest, for as long as the compiler needs. Netty is always a peer. */
    public record Settings(
            int serverCpu, int wrkCpu, int warmUpSeconds, int rounds, List<Contender> peers, List<String> jvmFlags) {}

    private record Sample(Setup setup, int depth, double cpuNanos) {}

    public SocketComparison(Settings settings) {
        this.settings = settings;
        OTHER_PEERS.stream().filter(settings.peers()::contains).forEach(peers::add);
    }

    public static boolean isAvailable() {
        return Epoll.isAvailable() && isOnPath("wrk") && isOnPath("taskset");
    }

    private static boolean isOnPath(String program) {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .anyMatch(directory -> Files.isExecutable(Path.of(directory, program)));
    }

    /** Adds the samples of one new server JVM for each scanner and each peer. They take the load in turns of a second. */
    public void measure(List<Contender> scanners) throws IOException {
        List<Setup> services = new ArrayList<>();
        List<Setup> streams = new ArrayList<>();
        for (Contender scanner : scanners) {
            services.addAll(List.of(new Setup(scanner, Application.SERVICE), new Setup(scanner, Application.BUILT)));
            streams.add(new Setup(scanner, Application.EVENTS));
        }
        peers.forEach(peer -> services.add(new Setup(peer, Application.SERVICE)));
        streams.add(new Setup(Contender.NETTY, Application.EVENTS));
        List<Sample> samples = new ArrayList<>(measure(services, List.of(PIPELINED, 1)));
        samples.addAll(measure(streams, List.of(1)));
        runs.add(samples);
    }

    private List<Sample> measure(List<Setup> setups, List<Integer> depths) throws IOException {
        Map<Setup, ServerProcess> servers = new LinkedHashMap<>();
        List<Sample> samples = new ArrayList<>();
        try (Wrk wrk = new Wrk(settings.wrkCpu())) {
            for (Setup setup : setups) {
                servers.put(setup, new ServerProcess(setup, settings.serverCpu(), settings.jvmFlags()));
            }
            for (int depth : depths) {
                for (ServerProcess server : servers.values()) {
                    warmUp(server, wrk, depth);
                }
                samples.addAll(takeTurns(servers, wrk, depth));
            }
        } finally {
            servers.values().forEach(ServerProcess::close);
        }
        return samples;
    }

    private void warmUp(ServerProcess server, Wrk wrk, int depth) throws IOException {
        server.checkScanner();
        try (CheckingClient client = server.connect()) {
            client.exchange(request, depth);
        }
        for (int second = 0; second < settings.warmUpSeconds(); second++) {
            wrk.load(server, request, depth, 1);
            // The compiler shares the server's core. Under constant load it would still be at work when timed.
            server.awaitIdle();
        }
    }

    private List<Sample> takeTurns(Map<Setup, ServerProcess> servers, Wrk wrk, int depth) throws IOException {
        List<Sample> samples = new ArrayList<>();
        for (int round = 0; round < settings.rounds(); round++) {
            for (Map.Entry<Setup, ServerProcess> server : servers.entrySet()) {
                samples.add(sample(server.getKey(), server.getValue(), wrk, depth));
            }
        }
        return samples;
    }

    private Sample sample(Setup setup, ServerProcess server, Wrk wrk, int depth) throws IOException {
        Duration cpuBefore = server.cpuTime();
        Wrk.Result result = wrk.load(server, request, depth, 1);
        double cpuNanos = (double) server.cpuTime().minus(cpuBefore).toNanos() / result.requests();
        return new Sample(setup, depth, cpuNanos);
    }

    /** CPU time a request is compared. Throughput would also depend on wrk, which is the slower of the two at times. */
    public List<Comparison> comparisons() {
        List<Comparison> lines = new ArrayList<>();
        Setup streaming = new Setup(Contender.NETTY, Application.EVENTS);
        lines.add(compare("sockets, 16 a flush", Workload.EVENTS.toString(), 1, Application.EVENTS, streaming));
        Setup stock = new Setup(Contender.NETTY, Application.SERVICE);
        for (int depth : List.of(1, PIPELINED)) {
            String workload = depth == 1 ? "browser" : "browser x" + depth;
            for (Contender peer : peers) {
                lines.add(
                        compare("sockets", workload, depth, Application.SERVICE, new Setup(peer, Application.SERVICE)));
            }
            lines.add(compare("sockets, built", workload, depth, Application.BUILT, stock));
        }
        return lines;
    }

    private Comparison compare(String title, String workload, int depth, Application ours, Setup peer) {
        Map<Contender, Figure> figures = new EnumMap<>(Contender.class);
        for (Setup setup : runs.get(0).stream().map(Sample::setup).distinct().toList()) {
            if (setup.contender().isTautwire() ? setup.application() == ours : setup.equals(peer)) {
                figures.put(setup.contender(), new Figure(cpuTimes(setup, depth), OptionalDouble.empty()));
            }
        }
        return new Comparison(title, workload, peer.contender(), figures);
    }

    private List<List<Double>> cpuTimes(Setup setup, int depth) {
        return runs.stream()
                .map(samples -> samples.stream()
                        .filter(sample -> sample.setup().equals(setup) && sample.depth() == depth)
                        .map(Sample::cpuNanos)
                        .toList())
                .toList();
    }
}
