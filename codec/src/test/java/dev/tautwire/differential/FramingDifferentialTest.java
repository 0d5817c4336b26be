package dev.tautwire.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.traffic.ConnectionReader;
import dev.tautwire.traffic.HeadGrammar;
import dev.tautwire.traffic.NearMisses;
import dev.tautwire.traffic.NettyReader;
import dev.tautwire.traffic.Rounds;
import dev.tautwire.traffic.Tally;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.traffic.Transcript;
import dev.tautwire.traffic.ValidTraffic;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Generated traffic through our codecs, the stock ones and Jetty's parser. */
class FramingDifferentialTest {
    @ParameterizedTest
    @EnumSource
    void validTrafficGivesTheMessagesThatWereMeantAsTheStockCodecDoes(Role sender) {
        Rounds.repeat(1000, dice -> {
            ValidTraffic valid = new ValidTraffic(dice, sender);
            Traffic traffic = valid.traffic();
            List<Transcript> readings = List.of(
                    NettyReader.read(NettyReader.stock(sender), traffic, traffic.whole()),
                    NettyReader.read(NettyReader.ours(sender, Http1Config.defaults()), traffic, traffic.whole()),
                    NettyReader.read(NettyReader.ours(sender, Http1Config.strict()), traffic, traffic.whole()));
            for (Transcript reading : readings) {
                assertThat(reading.messages()).as("%s", traffic).isEqualTo(valid.messages());
                assertThat(reading.fault()).as("%s", traffic).isEmpty();
            }
        });
    }

    @ParameterizedTest
    @EnumSource
    void whatBothAcceptIsFramedAlike(Role sender) {
        Tally tally = new Tally();
        Rounds.repeat(1500, dice -> {
            Traffic traffic = NearMisses.of(dice, sender);
            Transcript ours = readOurs(traffic);
            tally.count(ours.fault().isEmpty() ? "accepted" : "refused");
            for (Rival rival : Rival.values()) {
                Transcript theirs = rival.read(traffic);
                assertFramedAlike(traffic, ours, rival, theirs);
                if (ours.fault().isEmpty()
                        && theirs.messages().size() == ours.messages().size()) {
                    tally.count("also by " + rival);
                }
            }
        });
        tally.assertEachAtLeast(Rounds.scaled(200), "accepted", "refused", "also by NETTY", "also by JETTY");
    }

    @ParameterizedTest
    @EnumSource
    void whatStrictAcceptsIsInTheGrammarWithTheSameFields(Role sender) {
        Tally tally = new Tally();
        Rounds.repeat(5000, dice -> {
            Traffic traffic = NearMisses.of(dice, sender);
            Transcript ours = ConnectionReader.read(Http1Config.strict(), traffic, traffic.whole());
            tally.count(ours.messages().isEmpty() ? "refused" : "accepted");
            if (!ours.messages().isEmpty()) {
                assertThat(ours.messages().get(0).fields())
                        .as("%s", traffic)
                        .isEqualTo(HeadGrammar.fieldsOf(sender, traffic.wire()));
            }
        });
        tally.assertEachAtLeast(Rounds.scaled(1000), "accepted", "refused");
    }

    /** This also shows that the comparison can fail. */
    @ParameterizedTest
    @EnumSource
    void eachKnownDifferenceIsStillOne(KnownDifference difference) {
        Traffic traffic = difference.example();

        assertThat(Rival.firstDisagreement(readOurs(traffic), difference.rival.read(traffic)))
                .isZero();
        assertThat(difference.explains(difference.rival, traffic.wire())).isTrue();
    }

    private static Transcript readOurs(Traffic traffic) {
        return NettyReader.read(
                NettyReader.ours(traffic.sender(), Http1Config.defaults()), traffic, traffic.byteByByte());
    }

    private static void assertFramedAlike(Traffic traffic, Transcript ours, Rival rival, Transcript theirs) {
        int message = Rival.firstDisagreement(ours, theirs);
        if (message < 0) {
            return;
        }
        int offset = message == 0 ? 0 : ours.endOf(message - 1);
        if (Stream.of(KnownDifference.values())
                .noneMatch(known -> known.explains(rival, traffic.wire().substring(offset)))) {
            throw new AssertionError(
                    "message %d of %s%nours: %s%n%s: %s".formatted(message, traffic, ours, rival, theirs));
        }
    }
}
