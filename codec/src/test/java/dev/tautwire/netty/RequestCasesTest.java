package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.testing.WireCase;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RequestCasesTest {
    @ParameterizedTest
    @MethodSource("dev.tautwire.testing.WireCase#requests")
    void holdsAtEverySplit(WireCase row) {
        for (Split split : row.splits()) {
            assertThat(outcome(split, new Http1ServerCodec()))
                    .as("%s, %s", row, split)
                    .isEqualTo(row.outcome());
        }
    }

    @ParameterizedTest
    @MethodSource("dev.tautwire.testing.WireCase#requests")
    void holdsForTheTwoHalves(WireCase row) {
        Split split = Split.inReadsOf(61, Bytes.of(row.input()));

        assertThat(outcome(split, new Http1ResponseEncoder(), new Http1RequestDecoder()))
                .isEqualTo(row.outcome());
    }

    @ParameterizedTest
    @MethodSource("dev.tautwire.testing.WireCase#requests")
    void holdsWhenAnswersComeLate(WireCase row) {
        try (EmbeddedServer server = new EmbeddedServer().start(new Http1ServerCodec())) {
            server.receive(row.input());
            for (int answered = 0; answered < server.app.completed.size(); answered++) {
                server.write(ok(""));
            }
            assertThat(outcome(server)).isEqualTo(row.outcome());
        }
    }

    @ParameterizedTest
    @MethodSource("dev.tautwire.testing.WireCase#requests")
    void holdsForHeapAndCompositeBuffers(WireCase row) {
        int half = row.input().length() / 2;
        ByteBuf insideAnArray = Unpooled.wrappedBuffer(Bytes.of("<<" + row.input() + "\r\n\r\n"))
                .slice(1, row.input().length() + 1)
                .skipBytes(1);
        ByteBuf composite = Unpooled.wrappedBuffer(
                Bytes.buffer(row.input().substring(0, half)),
                Bytes.buffer(row.input().substring(half)));

        for (ByteBuf input :
                List.of(insideAnArray, composite, Bytes.buffer(row.input()).asReadOnly())) {
            try (EmbeddedServer server = answering(new Http1ServerCodec())) {
                server.receive(input);
                assertThat(outcome(server)).as("%s", input.getClass()).isEqualTo(row.outcome());
            }
        }
    }

    private static String outcome(Split split, ChannelHandler... codec) {
        try (EmbeddedServer server = answering(codec)) {
            server.receive(split);
            return outcome(server);
        }
    }

    private static EmbeddedServer answering(ChannelHandler... codec) {
        EmbeddedServer server = new EmbeddedServer().start(codec);
        server.app.onComplete((ctx, request) -> ctx.writeAndFlush(ok("")));
        return server;
    }

    /** Follows the responses on the wire, so that a missing or misplaced one shows. */
    private static String outcome(EmbeddedServer server) {
        Iterator<String> completed = server.app.completed.iterator();
        List<String> events = new ArrayList<>();
        for (int status : statuses(server.sent())) {
            events.add(status == 200 ? completed.next() : "!" + status + (server.isOpen() ? " but open" : ""));
        }
        completed.forEachRemaining(request -> events.add("unanswered " + request));
        server.app.errors.forEach(error -> events.add(error.toString()));
        return WireCase.outcomeOf(events);
    }
}
