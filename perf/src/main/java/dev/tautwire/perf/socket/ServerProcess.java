package dev.tautwire.perf.socket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.ServiceHandler;
import dev.tautwire.perf.harness.Turns;
import io.netty.util.NetUtil;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A {@link ServiceServer} in a JVM of its own, pinned to one core. */
final class ServerProcess implements AutoCloseable {
    private static final int READ_TIMEOUT_MILLIS = 10_000;

    private final Process process;
    private final int port;

    ServerProcess(Setup setup, int cpu, List<String> extraJvmFlags) throws IOException {
        Contender contender = setup.contender();
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of("taskset", "-c", String.valueOf(cpu), java));
        command.addAll(contender.jvmFlags());
        command.addAll(extraJvmFlags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        command.addAll(List.of(ServiceServer.class.getName(), contender.name(), String.valueOf(setup.built())));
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

    /** Throws unless a batch of pipelined requests gets exactly the right responses. */
    void check(String request, int depth) throws IOException {
        String body = new String(ServiceHandler.body(), ISO_8859_1);
        try (Socket socket = new Socket(NetUtil.LOCALHOST4, port)) {
            socket.setSoTimeout(READ_TIMEOUT_MILLIS);
            socket.getOutputStream().write(request.repeat(depth).getBytes(ISO_8859_1));
            InputStream in = new BufferedInputStream(socket.getInputStream());
            for (int count = 0; count < depth; count++) {
                ServiceHandler.check(readThrough(in, body));
            }
        }
    }

    private static String readThrough(InputStream in, String end) throws IOException {
        StringBuilder text = new StringBuilder();
        while (text.indexOf(end, text.length() - end.length()) < 0) {
            int next = in.read();
            if (next < 0) {
                throw new EOFException("the server closed after: " + text);
            }
            text.append((char) next);
        }
        return text.toString();
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
