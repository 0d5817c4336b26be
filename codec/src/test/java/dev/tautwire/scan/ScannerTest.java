package dev.tautwire.scan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ScannerTest {
    private static final int LONGEST = 72;

    static Stream<Scanner> scanners() {
        return Stream.of(WordScanner.INSTANCE, new VectorScanner());
    }

    @ParameterizedTest
    @MethodSource("scanners")
    void findsEveryByteValueAtEveryOffsetWhereverTheRangeAndTheArrayEnd(Scanner scanner) {
        for (int length = 1; length <= LONGEST; length++) {
            byte[] bytes = Bytes.of("a".repeat(length));
            for (int offset = 0; offset < length; offset++) {
                for (int value = 0; value < 256; value++) {
                    bytes[offset] = (byte) value;
                    for (int to : new int[] {Math.max(offset - 1, 0), offset, offset + 1, length}) {
                        compare(scanner, bytes, 0, to);
                        compare(scanner, bytes, Math.min(3, to), to);
                    }
                }
                bytes[offset] = 'a';
            }
        }
    }

    @ParameterizedTest
    @MethodSource("scanners")
    void noByteChangesTheVerdictOnItsNeighbour(Scanner scanner) {
        byte[] bytes = Bytes.of("a".repeat(LONGEST));
        for (int pair = 0; pair < 1 << 16; pair++) {
            bytes[4] = (byte) pair;
            bytes[5] = (byte) (pair >> 8);
            compare(scanner, bytes, 0, LONGEST);
        }
    }

    @ParameterizedTest
    @CsvSource({"jdk.incubator.vector, vector", "java.base, word"})
    @Timeout(60)
    void theVectorScannerIsSelectedOnlyWithItsModule(String module, String scanner) throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        ProcessBuilder command = new ProcessBuilder(
                java, "--add-modules", module, "-cp", System.getProperty("java.class.path"), Probe.class.getName());
        command.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
        assertThat(Bytes.text(command.start().getInputStream().readAllBytes())).isEqualTo(scanner);
    }

    private static void compare(Scanner scanner, byte[] bytes, int from, int to) {
        int content = skip(bytes, from, to, b -> b == '\t' || (b >= 0x20 && b != 0x7F));
        int target = skip(bytes, from, to, b -> b > 0x20 && b != 0x7F);
        if (scanner.skipFieldContent(bytes, from, to) != content || scanner.skipTarget(bytes, from, to) != target) {
            throw new AssertionError("wrong from " + from + " to " + to + " of " + Arrays.toString(bytes));
        }
    }

    private static int skip(byte[] bytes, int from, int to, IntPredicate member) {
        int index = from;
        while (index < to && member.test(bytes[index] & 0xFF)) {
            index++;
        }
        return index;
    }

    static final class Probe {
        private Probe() {}

        public static void main(String[] args) {
            System.out.print(Scanners.ACTIVE.name());
        }
    }
}
