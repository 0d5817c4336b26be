package dev.tautwire.scan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.property.Seeded;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;

@AddLifecycleHook(Seeded.class)
class ScannerPropertyTest {
    private static final List<Scanner> SCANNERS = List.of(WordScanner.INSTANCE, new VectorScanner());

    /** Long runs, with a few bytes of any value among them. */
    @Provide
    Arbitrary<byte[]> text() {
        return Arbitraries.randomValue(random -> {
            byte[] bytes = new byte[random.nextInt(300)];
            for (int index = 0; index < bytes.length; index++) {
                bytes[index] = (byte) (random.nextInt(40) == 0 ? random.nextInt(0x22) : 0x21 + random.nextInt(0xDF));
            }
            return bytes;
        });
    }

    @Property(tries = 2000)
    void theScannersAgreeWithTheByteTablesOnAnyRange(@ForAll("text") byte[] bytes, @ForAll Random random) {
        int to = random.nextInt(bytes.length + 1);
        int from = random.nextInt(to + 1);
        for (Scanner scanner : SCANNERS) {
            assertThat(scanner.skipFieldContent(bytes, from, to))
                    .isEqualTo(skip(from, to, index -> ByteClass.isFieldContent(bytes[index])));
            assertThat(scanner.skipTarget(bytes, from, to))
                    .isEqualTo(skip(from, to, index -> ByteClass.isTarget(bytes[index])));
        }
    }

    private static int skip(int from, int to, IntPredicate member) {
        return IntStream.range(from, to).filter(member.negate()).findFirst().orElse(to);
    }
}
