package dev.tautwire.handler.spi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ExtensionsTest {
    public interface Greeter extends Weighted {}

    public static final class Listed implements Greeter {}

    private record ByHand(int weight) implements Greeter {}

    @Test
    void ordersByWeightAndThenPutsThoseRegisteredByHandFirst() {
        List<Greeter> all = Extensions.load(Greeter.class, List.of(new ByHand(-1), new ByHand(0), new ByHand(5)));
        assertThat(all).hasSize(4).startsWith(new ByHand(5), new ByHand(0)).endsWith(new ByHand(-1));
        assertThat(all.get(2)).isInstanceOf(Listed.class);
    }

    @Test
    void aProviderThatIsAlsoRegisteredByHandComesOnce() {
        Greeter own = new Listed();
        assertThat(Extensions.load(Greeter.class, List.of(own))).containsExactly(own);
    }
}
