package dev.tautwire.perf.growth;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.AsciiString;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GrowthTest {
    @Test
    void theNamesForNettyDifferAndCollide() {
        List<String> names = IntStream.range(0, 10 * Shape.NETTY_HASH.size)
                .mapToObj(Shape::collidingInNetty)
                .toList();

        assertThat(names).doesNotHaveDuplicates();
        assertThat(names.stream().map(AsciiString::hashCode).distinct()).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource
    void theLargerInputIsServed(Shape shape) {
        for (Use use : Use.values()) {
            if (use.appliesTo(shape)) {
                Probe probe = new Probe(shape, 10 * shape.size, use, false);

                probe.run();

                assertThat(probe.leastNanos()).isFinite();
            }
        }
    }
}
