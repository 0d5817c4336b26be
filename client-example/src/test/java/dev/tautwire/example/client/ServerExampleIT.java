package dev.tautwire.example.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The two examples' jars, against each other. */
class ServerExampleIT {
    private static final String CLIENT = "target/client-example.jar";
    private static final String SERVER = "../server-example/target/server-example.jar";

    private static Process server;
    private static String url;

    @BeforeAll
    static void startServer() throws IOException {
        server = java("-jar", SERVER, "--host", "127.0.0.1", "--port", "0");
        Pattern address = Pattern.compile("http://127\\.0\\.0\\.1:\\d+");
        url = server.inputReader(UTF_8)
                .lines()
                .flatMap(line -> address.matcher(line).results())
                .findFirst()
                .orElseThrow()
                .group();
    }

    @AfterAll
    static void stopServer() throws InterruptedException {
        server.destroyForcibly().waitFor();
    }

    @Test
    void severalRoutesShareAConnection() throws Exception {
        String output = client(0, "-jar", CLIENT, "-v", url + "/plaintext", url + "/stream?chunks=3", url + "/inspect");

        assertThat(output)
                .containsOnlyOnce("* Connected")
                .containsSubsequence("Hello, World!", "chunked", "\"/inspect\"");
    }

    @Test
    void aFileLargerThanMemoryIsEchoed(@TempDir Path directory) throws Exception {
        Path sent = directory.resolve("sent");
        Path echoed = directory.resolve("echoed");
        try (RandomAccessFile file = new RandomAccessFile(sent.toFile(), "rw")) {
            file.seek(100 << 20);
            file.writeUTF("end");
        }

        client(
                0,
                "-Xmx32m",
                "-XX:MaxDirectMemorySize=32m",
                "-jar",
                CLIENT,
                "-m",
                "90",
                "-T",
                sent.toString(),
                "-o",
                echoed.toString(),
                url + "/echo");

        assertThat(Files.mismatch(sent, echoed)).isEqualTo(-1);
    }

    @Test
    void aTimeoutIsOneLineAndAnExitStatus() throws Exception {
        assertThat(client(28, "-jar", CLIENT, "--max-time", "0.5", url + "/delay/10000")
                        .lines())
                .filteredOn(line -> !line.startsWith("WARNING: "))
                .containsExactly("client-example: (28) Timed out after 0.5 seconds");
    }

    @Test
    void bothJarsKnowTheirVersion() throws Exception {
        String expected = "Tautwire " + System.getProperty("tautwire.version") + System.lineSeparator();

        assertThat(client(0, "-jar", CLIENT, "--version")).isEqualTo(expected);
        assertThat(client(0, "-jar", SERVER, "--version")).isEqualTo(expected);
    }

    private static String client(int expectedStatus, String... arguments) throws Exception {
        Process client = java(arguments);
        String output = new String(client.getInputStream().readAllBytes(), UTF_8);
        assertThat(client.waitFor()).as(output).isEqualTo(expectedStatus);
        return output;
    }

    private static Process java(String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        // The JVM would announce these.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        return builder.start();
    }
}
