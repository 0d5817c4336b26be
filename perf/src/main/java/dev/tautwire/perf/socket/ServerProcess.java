package dev.tautwire.perf.socket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.Turns;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A {@link ServiceServer} in a JVM of its own, pinned to one core. */
final class ServerProcess implements AutoCloseable {
    private final Setup setup;
    private final Process process;
    private final int port;

    ServerProcess(Setup setup, int cpu, List<String> extraJvmFlags) throws IOException {
        this.setup = setup;
        Contender contender = setup.contender();
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of("taskset", "-c", String.valueOf(cpu), java));
        command.addAll(contender.jvmFlags());
        command.addAll(extraJvmFlags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(
                ServiceServer.class.getName(),
                contender.name(),
                setup.application().name()));
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        // Flags such as -Xlog make the JVM print lines of its own.
        port = process.inputReader(ISO_8859_1)
                .lines()
                .filter(line -> line.matches("\\d+"))
                .map(Integer::valueOf)
                .findFirst()
                .orElseThrow(() -> new IOException("the " + contender + " server did not start"));
    }

    String url() {
        return "http://" + NetUtil.LOCALHOST4.getHostAddress() + ":" + port + "/";
    }

    void awaitIdle() throws IOException {
        try {
            Turns.awaitIdle(process.toHandle());
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the warm-up was interrupted");
        }
    }

    /** User and system time of the whole JVM, so garbage collection counts. */
    Duration cpuTime() throws IOException {
        return process.info().totalCpuDuration().orElseThrow(() -> new IOException("the server has stopped"));
    }

    CheckingClient connect() throws IOException {
        return new CheckingClient(port, setup.application());
    }

    /** Throws unless the server has the scanner that it is measured for. */
    void checkScanner() throws IOException {
        process.getOutputStream().write(0);
        process.getOutputStream().flush();
        if (process.inputReader(ISO_8859_1).lines().noneMatch(ServiceServer.SCANNER_IS_RIGHT::equals)) {
            throw new IOException("the " + setup.contender() + " server failed the check of its scanner");
        }
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
