package dev.tautwire.perf.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tautwire.perf.harness.Checks;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The load generator, with one thread pinned to one core. */
final class Wrk implements AutoCloseable {
    static final int CONNECTIONS = 64;

    private static final Pattern RESULT = Pattern.compile("result (\\d+) (\\d+)");

    private final int cpu;
    private final Path script = Files.createTempFile("tautwire-load", ".lua");

    record Result(long requests) {
        static Result parse(String output) throws IOException {
            Matcher line = RESULT.matcher(output);
            if (!line.find() || line.group(1).equals("0")) {
                throw new IOException("wrk completed no request: " + output.strip());
            }
            Checks.equal("number of failed requests", "0", line.group(2));
            return new Result(Long.parseLong(line.group(1)));
        }
    }

    Wrk(int cpu) throws IOException {
        this.cpu = cpu;
        try (InputStream source = requireNonNull(Wrk.class.getResourceAsStream("load.lua"))) {
            Files.write(script, source.readAllBytes());
        }
    }

    Result load(ServerProcess server, String request, int depth, int seconds) throws IOException {
        Process wrk = new ProcessBuilder(
                        "taskset",
                        "-c",
                        String.valueOf(cpu),
                        "wrk",
                        "-t1",
                        "-c" + CONNECTIONS,
                        "-d" + seconds + "s",
                        "--timeout=10s",
                        "--script=" + script,
                        server.url(),
                        "--",
                        request,
                        String.valueOf(depth))
                .redirectErrorStream(true)
                .start();
        return Result.parse(new String(wrk.getInputStream().readAllBytes(), UTF_8));
    }

    @Override
    public void close() throws IOException {
        Files.delete(script);
    }
}
