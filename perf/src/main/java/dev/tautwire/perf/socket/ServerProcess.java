package dev.tautwire.perf.socket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.harness.Checks;
import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.ExchangeHandler;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** An {@link ExchangeServer} in a JVM of its own, pinned to one core. */
final class ServerProcess implements AutoCloseable {
    private static final int READ_TIMEOUT_MILLIS = 10_000;

    private final Process process;
    private final int port;

    ServerProcess(Contender contender, int cpu, List<String> extraJvmFlags) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of("taskset", "-c", String.valueOf(cpu), java));
        command.addAll(contender.jvmFlags());
        command.addAll(extraJvmFlags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(ExchangeServer.class.getName(), contender.name()));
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

    /** User and system time of the whole JVM, so garbage collection counts. */
    Duration cpuTime() throws IOException {
        return process.info().totalCpuDuration().orElseThrow(() -> new IOException("the server has stopped"));
    }

    /** Throws unless a batch of pipelined requests gets exactly the right responses. */
    void check(String request, int depth) throws IOException {
        String expected = ExchangeHandler.ENCODED_RESPONSE.repeat(depth);
        try (Socket socket = new Socket(NetUtil.LOCALHOST4, port)) {
            socket.setSoTimeout(READ_TIMEOUT_MILLIS);
            socket.getOutputStream().write(request.repeat(depth).getBytes(ISO_8859_1));
            byte[] responses = socket.getInputStream().readNBytes(expected.length());
            Checks.equal("responses", expected, new String(responses, ISO_8859_1));
        }
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
