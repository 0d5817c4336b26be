package dev.tautwire.example.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs the built jar in a JVM of its own, and ends it after the test even if that timed out. */
final class JarProcess implements AfterEachCallback, AutoCloseable {
    static final int EXIT_ON_SIGTERM = 143;

    private volatile Process process;
    private BufferedReader output;

    void start(List<String> jvmFlags, String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(jvmFlags);
        command.addAll(List.of("-jar", "target/server-example.jar"));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        // The JVM would announce these, and they could override the flags under test.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        process = builder.start();
        output = process.inputReader(UTF_8);
    }

    /** Returns the next line, past the JVM's own warnings. */
    String readLine() throws IOException {
        String line = output.readLine();
        return line != null && line.startsWith("WARNING: ") ? readLine() : line;
    }

    /** Returns the rest of the output. */
    List<String> awaitExit(int expectedStatus) throws Exception {
        List<String> lines = new ArrayList<>();
        for (String line = readLine(); line != null; line = readLine()) {
            lines.add(line);
        }
        assertThat(process.waitFor()).as("exit status after %s", lines).isEqualTo(expectedStatus);
        return lines;
    }

    /** Sends SIGTERM, and leaves the output readable. */
    void terminate() {
        process.toHandle().destroy();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        close();
    }

    @Override
    public void close() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }
}
