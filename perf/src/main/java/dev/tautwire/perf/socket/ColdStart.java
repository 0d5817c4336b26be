package dev.tautwire.perf.socket;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.report.Comparison;
import dev.tautwire.perf.report.Figure;
import dev.tautwire.perf.socket.Setup.Application;
import dev.tautwire.perf.workload.Workload;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;

/** What a new JVM spends on its first requests, which come one at a time on one connection. */
public final class ColdStart {
    public static final String NOTE = "Cold start: the CPU time of a new process from when it listens, for the service"
            + " with stock headers. Each round has new processes. The system counts that time in steps of 10 ms.";

    private static final int REQUESTS = 20_000;

    private record Sample(Contender contender, Duration first, Duration all) {}

    private ColdStart() {}

    /** Each round starts a process for each scanner and one for Netty, one after another. */
    public static List<Comparison> measure(List<Contender> scanners, int rounds, SocketComparison.Settings settings)
            throws IOException {
        List<Contender> contenders =
                Stream.concat(scanners.stream(), Stream.of(Contender.NETTY)).toList();
        List<Sample> samples = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            for (Contender contender : contenders) {
                samples.add(sample(contender, settings));
            }
        }
        return List.of(
                compare("cold start, first request", samples, Sample::first),
                compare("cold start, first 20,000", samples, Sample::all));
    }

    private static Sample sample(Contender contender, SocketComparison.Settings settings) throws IOException {
        String request = Workload.BROWSER.messages().get(0).text();
        Setup setup = new Setup(contender, Application.STOCK_HEADERS);
        try (ServerProcess server = new ServerProcess(setup, settings.serverCpu(), settings.jvmFlags())) {
            server.awaitIdle();
            Duration listening = server.cpuTime();
            try (CheckingClient client = server.connect()) {
                client.exchange(request, 1);
                Duration first = server.cpuTime().minus(listening);
                for (int sent = 1; sent < REQUESTS; sent++) {
                    client.exchange(request, 1);
                }
                Duration all = server.cpuTime().minus(listening);
                server.checkScanner();
                return new Sample(contender, first, all);
            }
        }
    }

    private static Comparison compare(String title, List<Sample> samples, Function<Sample, Duration> time) {
        Map<Contender, List<Double>> nanos = new EnumMap<>(Contender.class);
        for (Sample sample : samples) {
            nanos.computeIfAbsent(sample.contender(), contender -> new ArrayList<>())
                    .add((double) time.apply(sample).toNanos());
        }
        Map<Contender, Figure> figures = new EnumMap<>(Contender.class);
        nanos.forEach(
                (contender, rounds) -> figures.put(contender, new Figure(List.of(rounds), OptionalDouble.empty())));
        return new Comparison(title, Workload.BROWSER.toString(), Contender.NETTY, figures);
    }
}
