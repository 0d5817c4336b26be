package dev.tautwire.perf.growth;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Prints a table of cost ratios. Rounds visit every row in turn, so that warming up and noise fall on all alike. */
@Command(
        name = "perf/growth",
        description = "Prints what ten times the input costs the server codec. Linear growth gives 10 or less.")
public final class Growth implements Runnable {
    private static final int FACTOR = 10;

    @Option(names = "--rounds", description = "Runs of each input; the cheapest counts. Default: ${DEFAULT-VALUE}.")
    private int rounds = 60;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Spec
    private CommandSpec spec;

    public static void main(String[] args) {
        System.exit(new CommandLine(new Growth()).execute(args));
    }

    @Override
    public void run() {
        if (rounds < 1) {
            throw new ParameterException(spec.commandLine(), "--rounds must be at least 1");
        }
        List<Row> rows = rows();
        for (int round = 0; round < rounds; round++) {
            rows.forEach(Row::run);
        }
        PrintWriter out = spec.commandLine().getOut();
        out.println("| Input | Handler | Whole: ratio | us for the larger | Byte by byte: ratio | us for the larger |");
        out.println("|---|---|--:|--:|--:|--:|");
        rows.forEach(out::println);
        out.flush();
    }

    private static List<Row> rows() {
        List<Row> rows = new ArrayList<>();
        for (Use use : Use.values()) {
            for (Shape shape : Shape.values()) {
                if (use.appliesTo(shape)) {
                    rows.add(new Row(shape, use, Pair.of(shape, use, false), Pair.of(shape, use, true)));
                }
            }
        }
        return rows;
    }

    private record Row(Shape shape, Use use, Pair whole, Pair byteByByte) {
        void run() {
            whole.run();
            byteByByte.run();
        }

        @Override
        public String toString() {
            return "| " + shape.size + " to " + FACTOR * shape.size + " " + shape.label + " | " + use.label + " | "
                    + whole + " | " + byteByByte + " |";
        }
    }

    private record Pair(Probe small, Probe large) {
        static Pair of(Shape shape, Use use, boolean byteByByte) {
            return new Pair(
                    new Probe(shape, shape.size, use, byteByByte),
                    new Probe(shape, FACTOR * shape.size, use, byteByByte));
        }

        void run() {
            small.run();
            large.run();
        }

        @Override
        public String toString() {
            return String.format(
                    Locale.ROOT, "%.1f | %.1f", large.leastNanos() / small.leastNanos(), large.leastNanos() / 1000);
        }
    }
}
