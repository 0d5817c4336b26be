package dev.tautwire.fault;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs every {@link Flood} in a JVM with 64 MiB of heap and as much direct memory. */
class CappedMemoryTest {
    /** The largest limit is 64 KiB; the rest allows for framing and for the last read. */
    private static final long MAX_BYTES_BEFORE_REFUSAL = 80 * 1024;

    private static List<String> report;

    @BeforeAll
    static void flood(@TempDir Path directory) throws Exception {
        Path output = directory.resolve("output");
        Process jvm = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx64m",
                        "-XX:MaxDirectMemorySize=64m",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Flood.class.getName())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            assertThat(jvm.waitFor(100, TimeUnit.SECONDS)).as("finished").isTrue();
        } finally {
            jvm.destroyForcibly();
        }
        report = Files.readAllLines(output);
        assertThat(jvm.exitValue()).as("exit status after %s", report).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void endlessInputIsRefusedAtItsLimitInBothDirections(Flood flood) {
        assertThat(report)
                .filteredOn(line -> line.startsWith(flood + " "))
                .hasSize(2)
                .allSatisfy(line -> {
                    assertThat(line).contains(" [" + flood.expected + "] ");
                    assertThat(Long.parseLong(line.substring(line.lastIndexOf(' ') + 1)))
                            .as(line)
                            .isLessThan(MAX_BYTES_BEFORE_REFUSAL);
                });
    }
}
