package dev.tautwire.netty;

import static dev.tautwire.netty.RecordingClient.bodiless;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.connection.Conversations;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.testing.WireCase;
import io.netty.channel.ChannelHandler;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ResponseCasesTest {
    @ParameterizedTest
    @MethodSource("dev.tautwire.testing.WireCase#responses")
    void holdsAtEverySplitAndNamesTheFaultAsConnectionDoes(WireCase row) {
        for (Split split : row.splits()) {
            String outcome = outcome(split, new Http1ClientCodec());

            assertThat(withoutKind(outcome)).as("%s, %s", row, split).isEqualTo(row.outcome());
            assertThat(Conversations.ofClient(split)).as("%s, %s", row, split).isEqualTo(outcome);
        }
    }

    @ParameterizedTest
    @MethodSource("dev.tautwire.testing.WireCase#responses")
    void holdsForTheTwoHalvesInEitherOrder(WireCase row) {
        Split split = Split.inReadsOf(23, Bytes.of(row.input()));

        assertThat(withoutKind(outcome(split, new Http1RequestEncoder(), new Http1ResponseDecoder())))
                .isEqualTo(withoutKind(outcome(split, new Http1ResponseDecoder(), new Http1RequestEncoder())))
                .isEqualTo(row.outcome());
    }

    private static String outcome(Split split, ChannelHandler... codec) {
        try (EmbeddedClient client = new EmbeddedClient(codec)) {
            client.write(bodiless("GET"));
            split.reads().forEach(read -> client.receive(Bytes.text(read)));
            client.peerCloses();
            return WireCase.outcomeOf(client.log);
        }
    }

    private static String withoutKind(String outcome) {
        return outcome.replaceFirst("![A-Z_]+$", "!");
    }
}
