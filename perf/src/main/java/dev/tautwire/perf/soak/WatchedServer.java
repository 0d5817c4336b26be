package dev.tautwire.perf.soak;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.perf.harness.Contender;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A {@link SoakServer} in a JVM of its own. */
final class WatchedServer implements AutoCloseable {
    private static final List<String> FLAGS = List.of(
            "-XX:+UseSerialGC",
            // Otherwise a full collection may leave garbage in place, and count it as used.
            "-XX:MarkSweepAlwaysCompactCount=1",
            "-XX:+ExitOnOutOfMemoryError");

    final InetSocketAddress address;
    private final Process process;

    WatchedServer(Contender contender, String... extraFlags) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(contender.jvmFlags());
        command.addAll(FLAGS);
        command.addAll(List.of(extraFlags));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), SoakServer.class.getName()));
        command.add(contender.name());
        process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        address = new InetSocketAddress(NetUtil.LOCALHOST4, Integer.parseInt(nextLine()));
    }

    Reading read() throws IOException {
        process.getOutputStream().write('\n');
        process.getOutputStream().flush();
        return Reading.decode(nextLine());
    }

    Duration cpuTime() {
        return process.info().totalCpuDuration().orElse(Duration.ZERO);
    }

    /** The JVM may print lines of its own. */
    private String nextLine() throws IOException {
        return process.inputReader(US_ASCII)
                .lines()
                .filter(line -> line.matches("[\\d ]+"))
                .findFirst()
                .orElseThrow(() -> new IOException("the server has stopped"));
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
