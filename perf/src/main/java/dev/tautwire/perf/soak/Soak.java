package dev.tautwire.perf.soak;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.tautwire.perf.harness.Contender;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Compares what an idle connection costs, then runs the load and prints the server's memory as it goes. */
@Command(
        name = "perf/soak",
        sortOptions = false,
        showDefaultValues = true,
        description = {
            "Keeps loopback connections to a server in its own process, under mixed requests and clients"
                    + " that leave in each state.",
            "Fails on a wrong or missing response, an exception in the server, or a connection that it fails to close,"
                    + " and if an idle connection costs no less than with the stock codec."
        })
public final class Soak implements Callable<Integer> {
    private static final int SPARE_FILES = 500;
    private static final int MAX_IDLE_CONNECTIONS = 2000;
    private static final int SAMPLES = 10;
    private static final double MIB = 1 << 20;

    @Option(names = "--seconds", description = "How long the load lasts.")
    private int seconds = 600;

    @Option(names = "--connections", description = "How many are open at once.")
    private int connections = 10_000;

    @Option(names = "--rate", description = "Turns a second, over all connections. A turn is one to three requests.")
    private int rate = 1000;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Spec
    private CommandSpec spec;

    public static void main(String[] args) {
        System.exit(new CommandLine(new Soak()).execute(args));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        validate();
        boolean leaner = compareIdleCost();
        try (WatchedServer server = new WatchedServer(Contender.WORD);
                Crowd crowd = new Crowd(server.address, connections, rate)) {
            crowd.gather();
            double cores = watch(server, crowd.tally);
            crowd.disperse();
            boolean sound = conclude(server, crowd.tally);
            print("Clients and server together used %.2f cores.", cores);
            return sound && leaner ? 0 : 1;
        }
    }

    private void validate() {
        if (seconds < 1 || connections < 1 || rate < 1) {
            throw new ParameterException(spec.commandLine(), "--seconds, --connections and --rate must be at least 1");
        }
        long needed = (long) connections + SPARE_FILES;
        if (ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system
                && system.getMaxFileDescriptorCount() < needed) {
            throw new ParameterException(
                    spec.commandLine(),
                    "A process may open only " + system.getMaxFileDescriptorCount() + " files. Raise that with"
                            + " 'ulimit -n " + needed + "', or ask for fewer --connections.");
        }
    }

    private boolean compareIdleCost() throws IOException {
        int count = Math.min(connections, MAX_IDLE_CONNECTIONS);
        long ours = IdleCost.bytesPerConnection(Contender.WORD, count);
        long stock = IdleCost.bytesPerConnection(Contender.NETTY, count);
        print("Bytes for each of %d idle connections after a 7 KB cookie: Tautwire %d, stock %d.", count, ours, stock);
        return ours < stock;
    }

    /** Returns how many cores the load took. */
    private double watch(WatchedServer server, Tally tally) throws IOException, InterruptedException {
        print("%n| Second | Connections | Right | Wrong | Aborts | Heap after GC, MiB | Direct, MiB |");
        print("|--:|--:|--:|--:|--:|--:|--:|");
        Duration cpuBefore = cpuTime(server);
        long start = System.nanoTime();
        for (int sample = 1; sample <= SAMPLES; sample++) {
            TimeUnit.NANOSECONDS.sleep(
                    start + TimeUnit.SECONDS.toNanos(seconds) / SAMPLES * sample - System.nanoTime());
            printRow("" + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start), server.read(), tally);
        }
        return (double) cpuTime(server).minus(cpuBefore).toNanos() / (double) (System.nanoTime() - start);
    }

    private static Duration cpuTime(WatchedServer server) {
        return server.cpuTime()
                .plus(ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO));
    }

    private boolean conclude(WatchedServer server, Tally tally) throws IOException, InterruptedException {
        Reading last = server.read();
        for (long waited = 0;
                last.connections() + last.sockets() > 0 && waited < Visitor.PATIENCE.toSeconds();
                waited++) {
            TimeUnit.SECONDS.sleep(1);
            last = server.read();
        }
        printRow("after", last, tally);
        print("");
        tally.examples.forEach(example -> print("Wrong: %s", example));
        print(
                "Clients left in %d of %d ways.",
                tally.departures.size(), Departure.all().size());
        boolean passed =
                tally.right.get() > 0 && tally.wrong.get() + last.faults() + last.connections() + last.sockets() == 0;
        print(
                "%s: %d wrong responses, %d exceptions in the server, %d connections and %d sockets left open.",
                passed ? "Passed" : "Failed", tally.wrong.get(), last.faults(), last.connections(), last.sockets());
        return passed;
    }

    private void printRow(String when, Reading reading, Tally tally) {
        print(
                "| %s | %d | %s | %s | %s | %.1f | %.1f |",
                when,
                reading.connections(),
                tally.right,
                tally.wrong,
                tally.aborts,
                reading.heap() / MIB,
                reading.direct() / MIB);
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
    private void print(String format, Object... values) {
        PrintWriter out = spec.commandLine().getOut();
        out.println(String.format(Locale.ROOT, format, values));
        out.flush();
    }
}
