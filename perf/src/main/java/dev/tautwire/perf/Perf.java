package dev.tautwire.perf;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.report.Chart;
import dev.tautwire.perf.report.Comparison;
import dev.tautwire.perf.report.Table;
import dev.tautwire.perf.socket.ColdStart;
import dev.tautwire.perf.socket.SocketComparison;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Measures the chosen rows. The table goes to standard output and progress to standard error. */
@Command(
        name = "perf/run",
        sortOptions = false,
        description = "Measures Tautwire beside its peers, on the JVM in JAVA_HOME, and prints a table of ratios.")
public final class Perf implements Callable<Integer> {
    @Mixin
    private final Arguments arguments = new Arguments();

    @Spec
    private CommandSpec spec;

    private final List<String> remarks = new ArrayList<>();

    public static void main(String[] args) {
        System.exit(commandLine().execute(args));
    }

    static CommandLine commandLine() {
        return new CommandLine(new Perf())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    command.getErr().println(failure);
                    return 1;
                });
    }

    @Override
    public Integer call() throws IOException {
        try {
            arguments.validate();
        } catch (IllegalArgumentException e) {
            throw new ParameterException(spec.commandLine(), e.getMessage(), e);
        }
        Path driverDirectory = Path.of(System.getProperty("perf.peers", "perf/target/peers"));
        NativeDrivers drivers = new NativeDrivers(driverDirectory, arguments.pace());
        Plan plan = planWithInstalledPeers(drivers);
        List<Comparison> lines = measure(plan, drivers);
        if (arguments.wantsSockets()) {
            lines.addAll(measureSockets(plan.scanners()));
        }
        report(lines, plan.scanners());
        return lines.isEmpty() ? 1 : 0;
    }

    private Plan planWithInstalledPeers(NativeDrivers drivers) {
        List<Contender> missing = arguments.plan(peer -> true).heats().stream()
                .flatMap(heat -> heat.contenders().stream())
                .distinct()
                .filter(peer -> peer.isNative() && !drivers.has(peer))
                .toList();
        missing.forEach(peer -> progress("Skipping " + peer + ": " + drivers.whyMissing(peer)));
        return arguments.plan(peer -> !missing.contains(peer));
    }

    private List<Comparison> measure(Plan plan, NativeDrivers drivers) throws IOException {
        Heat.Starter starter =
                trial -> trial.contender().isNative() ? drivers.entrant(trial) : new JmhEntrant(arguments.jmh(), trial);
        List<Comparison> lines = new ArrayList<>();
        List<Heat> heats = plan.heats();
        for (Heat heat : heats) {
            progress("[" + (heats.indexOf(heat) + 1) + "/" + heats.size() + "] " + heat);
            List<Map<Contender, Samples>> runs = new ArrayList<>();
            while (runs.size() < arguments.forks()) {
                runs.add(heat.run(starter, arguments.pace().iterations()));
            }
            lines.addAll(plan.comparisons(heat, runs));
        }
        return lines;
    }

    private List<Comparison> measureSockets(List<Contender> scanners) throws IOException {
        if (!SocketComparison.isAvailable()) {
            progress("Skipping sockets: they need epoll, wrk and taskset");
            return List.of();
        }
        SocketComparison sockets = new SocketComparison(arguments.socketSettings());
        for (int fork = 0; fork < arguments.forks(); fork++) {
            progress("sockets");
            sockets.measure(scanners);
        }
        remarks.add(SocketComparison.NOTE);
        List<Comparison> lines = new ArrayList<>(sockets.comparisons());
        progress("cold start");
        lines.addAll(ColdStart.measure(scanners, arguments.coldStartRounds(), arguments.socketSettings()));
        remarks.add(ColdStart.NOTE);
        return lines;
    }

    private void report(List<Comparison> lines, List<Contender> scanners) throws IOException {
        List<String> notes = new ArrayList<>(
                Notes.of(lines, spec.commandLine().getParseResult().originalArgs(), arguments.forks()));
        notes.addAll(remarks);
        String report = Table.render(lines, scanners) + "\n- " + String.join("\n- ", notes) + "\n";
        spec.commandLine().getOut().append(report).flush();
        if (arguments.markdown.isPresent()) {
            Files.writeString(arguments.markdown.get(), report);
        }
        if (arguments.chart.isPresent()) {
            // Parsers that make objects are not like for like, and would set the scale.
            List<Comparison> alike = lines.stream()
                    .filter(line -> !Notes.isParseAgainstJvmPeer(line))
                    .toList();
            Files.writeString(arguments.chart.get(), Chart.render(alike, scanners));
        }
    }

    private void progress(String line) {
        spec.commandLine().getErr().println(line);
    }
}
