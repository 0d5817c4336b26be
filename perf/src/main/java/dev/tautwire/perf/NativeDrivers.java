package dev.tautwire.perf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.harness.Checks;
import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.workload.Message;
import dev.tautwire.perf.workload.Workload;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the programs that {@code perf/peers/build} leaves in a directory. */
record NativeDrivers(Path directory, Pace pace) {
    boolean has(Contender parser) {
        return Files.isExecutable(directory.resolve(parser.toString()));
    }

    String whyMissing(Contender parser) {
        String needs = parser == Contender.HTTPARSE ? "cargo and librust-httparse-dev" : "cc and libh2o-evloop-dev";
        return "it needs " + needs + "; see " + directory.resolve(parser + ".log");
    }

    /** A driver needs no warming up, so each turn is a process of its own. */
    Entrant entrant(Trial trial) {
        List<Double> nanos = new ArrayList<>();
        return new Entrant() {
            @Override
            public void awaitReady() {}

            @Override
            public void takeTurn() throws IOException {
                nanos.add(run(trial));
            }

            @Override
            public Samples finish() {
                return new Samples(nanos, List.of());
            }
        };
    }

    private double run(Trial trial) throws IOException {
        List<Message> messages = trial.workload().messages();
        Process driver = start(trial);
        try (OutputStream input = driver.getOutputStream()) {
            for (Message message : messages) {
                input.write(message.head().getBytes(ISO_8859_1));
            }
        }
        List<String> lines = driver.inputReader(ISO_8859_1).lines().toList();
        Checks.equal("exit status of " + trial, 0, driver.onExit().join().exitValue());
        int fields =
                messages.stream().mapToInt(message -> message.fields().size()).sum();
        Checks.equal("head and field counts of " + trial, messages.size() + " " + fields, lines.get(0));
        // After the counts comes one iteration that only warms the caches.
        return Double.parseDouble(lines.get(2));
    }

    private Process start(Trial trial) throws IOException {
        return new ProcessBuilder(
                        directory.resolve(trial.contender().toString()).toString(),
                        trial.workload() == Workload.RESPONSE ? "response" : "request",
                        "2",
                        String.valueOf(pace.iterationMillis() / 2))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }
}
