package dev.tautwire.scan;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScannerChoiceTest {
    @ParameterizedTest
    @CsvSource({
        "-XX:TieredStopAtLevel=4, VectorScanner",
        "-XX:-TieredCompilation, VectorScanner",
        "-XX:TieredStopAtLevel=3, WordScanner",
        "-XX:TieredStopAtLevel=1, WordScanner",
        "-Xint, WordScanner"
    })
    void vectorsAreUsedOnlyWithTheOptimisingCompiler(String flag, String scanner) throws Exception {
        assertThat(run(flag, Report.class)).contains(scanner);
    }

    @Test
    void vectorsAreLoadedOnlyAfterMuchTrafficAndThenTakeOver() throws Exception {
        List<String> output = run("-Xlog:class+load", Traffic.class);

        assertThat(output).containsSubsequence("busy", "switched to vector");
        assertThat(output.subList(0, output.indexOf("busy")))
                .anyMatch(line -> line.contains("WordScanner"))
                .noneMatch(line -> line.contains("jdk.incubator.vector.") || line.contains("java.lang.management."));
    }

    private static List<String> run(String flag, Class<?> main) throws Exception {
        Process jvm = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        flag,
                        "-cp",
                        System.getProperty("java.class.path"),
                        main.getName())
                .redirectErrorStream(true)
                .start();

        List<String> output = jvm.inputReader().lines().toList();
        assertThat(jvm.waitFor()).isZero();
        return output;
    }

    static final class Traffic {
        private static final byte[] LINE =
                "Accept: text/html, application/xhtml+xml\r\nHost: example.com\r\n\r\n".getBytes(US_ASCII);

        public static void main(String[] args) throws InterruptedException {
            for (int line = 1; line < SwitchingScanner.LINES_BEFORE_SWITCH; line++) {
                scan();
            }
            System.out.println("busy");
            for (int tries = 0; tries < 6000 && !SwitchingScanner.hasSwitched(); tries++) {
                scan();
                Thread.sleep(10);
            }
            scan();
            System.out.println(SwitchingScanner.hasSwitched() ? "switched to " + Scanners.ACTIVE.name() : "stayed");
        }

        private static void scan() {
            if (Scanners.ACTIVE.skipFieldContent(LINE, 0, LINE.length) != 40) {
                throw new AssertionError("wrong end of line");
            }
        }
    }

    static final class Report {
        public static void main(String[] args) {
            System.out.println(Scanners.settle().getClass().getSimpleName());
        }
    }
}
