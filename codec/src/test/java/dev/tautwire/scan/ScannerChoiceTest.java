package dev.tautwire.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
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
        Process jvm = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        flag,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Report.class.getName())
                .redirectErrorStream(true)
                .start();

        assertThat(jvm.inputReader().lines()).contains(scanner);
        assertThat(jvm.waitFor()).isZero();
    }

    static final class Report {
        public static void main(String[] args) {
            System.out.println(Scanners.ACTIVE.getClass().getSimpleName());
        }
    }
}
