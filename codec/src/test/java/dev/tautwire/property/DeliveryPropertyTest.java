package dev.tautwire.property;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.traffic.ConnectionReader;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.NearMisses;
import dev.tautwire.traffic.NettyReader;
import dev.tautwire.traffic.Settings;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.traffic.Transcript;
import dev.tautwire.traffic.ValidTraffic;
import dev.tautwire.wire.Role;
import java.util.List;
import java.util.function.Supplier;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;

/** How bytes are delivered never changes what they mean: not the messages, nor the kind and offset of a fault. */
@AddLifecycleHook(Seeded.class)
class DeliveryPropertyTest {
    @Provide
    Arbitrary<Traffic> traffic() {
        return Arbitraries.randomValue(random -> {
            Dice dice = new Dice(random.nextLong());
            Role sender = dice.pick(List.of(Role.values()));
            return dice.oneIn(4) ? new ValidTraffic(dice, sender).traffic() : NearMisses.of(dice, sender);
        });
    }

    @Property(tries = 2000)
    @StatisticsReport(onFailureOnly = true)
    void anySplitGivesTheCodecsTheSameMessages(
            @ForAll("traffic") Traffic traffic, @ForAll Settings settings, @ForAll long cuts) {
        Transcript whole = read(traffic, settings, traffic.whole(), () -> BufferKind.HEAP);
        Transcript split = read(traffic, settings, new Dice(cuts).split(traffic.bytes()), () -> BufferKind.HEAP);

        assertThat(split.outcome()).isEqualTo(whole.outcome());
        requireBothVerdicts(whole);
    }

    @Property(tries = 2000)
    @StatisticsReport(onFailureOnly = true)
    void anySplitGivesAConnectionTheSameEvents(
            @ForAll("traffic") Traffic traffic, @ForAll Settings settings, @ForAll long cuts) {
        // A Connection does not pipeline, so it refuses a second response if that has arrived before its request.
        Traffic unpipelined = new Traffic(traffic.sender(), traffic.methods().subList(0, 1), traffic.wire());
        Transcript whole = ConnectionReader.read(settings.config, unpipelined, traffic.whole());
        Transcript split = ConnectionReader.read(settings.config, unpipelined, new Dice(cuts).split(traffic.bytes()));

        assertThat(split.outcome()).isEqualTo(whole.outcome());
        requireBothVerdicts(whole);
    }

    @Property(tries = 400)
    void everyKindOfBufferAndAnyMixOfThemAgree(
            @ForAll("traffic") Traffic traffic, @ForAll Settings settings, @ForAll long choices) {
        List<Object> expected =
                read(traffic, settings, traffic.whole(), () -> BufferKind.HEAP).outcome();
        for (BufferKind kind : BufferKind.values()) {
            assertThat(read(traffic, settings, traffic.whole(), () -> kind).outcome())
                    .as(kind.name())
                    .isEqualTo(expected);
        }
        Dice dice = new Dice(choices);
        Transcript mixed =
                read(traffic, settings, dice.split(traffic.bytes()), () -> dice.pick(List.of(BufferKind.values())));
        assertThat(mixed.outcome()).isEqualTo(expected);
    }

    private static Transcript read(Traffic traffic, Settings settings, List<byte[]> reads, Supplier<BufferKind> kinds) {
        return NettyReader.read(
                NettyReader.ours(traffic.sender(), settings.config),
                traffic,
                reads,
                (allocator, read) -> kinds.get().carry(allocator, read));
    }

    private static void requireBothVerdicts(Transcript transcript) {
        Statistics.collect(transcript.fault().isEmpty());
        Statistics.coverage(accepted -> {
            accepted.check(true).percentage(share -> share > 20);
            accepted.check(false).percentage(share -> share > 20);
        });
    }
}
