package dev.tautwire.wire.head;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Carrier;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Reading;
import dev.tautwire.wire.Role;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HeadParserTest {
    private static final byte[] FIRST = Bytes.of("GET /first HTTP/1.1\r\nHost: one\r\n\r\n");
    private static final byte[] SECOND =
            Bytes.of("PUT /second HTTP/1.1\r\nA: " + "x".repeat(400) + "\r\nHost: two\r\n\r\n");

    private final RequestParser parser = new RequestParser();

    @ParameterizedTest
    @EnumSource
    void aHeadMayMoveFromOneKindOfBufferToAnother(Carrier before) {
        for (Carrier after : Carrier.values()) {
            for (int cut = 0; cut < SECOND.length; cut++) {
                assertThat(Carrier.DIRECT.offer(parser, FIRST, FIRST.length)).isEqualTo(FIRST.length);
                assertThat(before.offer(parser, SECOND, cut)).isEqualTo(HeadParser.PARTIAL);
                assertThat(after.offer(parser, SECOND, SECOND.length)).isEqualTo(SECOND.length);
                assertThat(parser.head().target()).isEqualTo("/second");
                assertThat(Reading.lines(parser.head().fields())).containsExactly("A=" + "x".repeat(400), "Host=two");
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void resumingWithFewerBytesIsRefusedUntilReset(Carrier carrier) {
        carrier.offer(parser, SECOND, 100);

        assertThatIllegalArgumentException().isThrownBy(() -> carrier.offer(parser, FIRST, FIRST.length));
        parser.reset();
        assertThat(carrier.offer(parser, FIRST, FIRST.length)).isEqualTo(FIRST.length);
    }

    @ParameterizedTest
    @EnumSource
    void aTlsHelloIsRefusedAtItsFirstByteAndTheErrorStaysUntilReset(Carrier carrier) {
        assertThat(carrier.offer(parser, new byte[] {0x16}, 1)).isEqualTo(HeadParser.ERROR);
        assertThat(parser.error().status()).isEqualTo(400);
        assertThat(carrier.offer(parser, FIRST, FIRST.length)).isEqualTo(HeadParser.ERROR);
        parser.reset();
        assertThatIllegalStateException().isThrownBy(parser::error);
        assertThat(carrier.offer(parser, FIRST, FIRST.length)).isEqualTo(FIRST.length);
    }

    @ParameterizedTest
    @EnumSource
    void damagedMessagesReadTheSameAtEverySplit(Role sender) {
        Set<Leniency> all = EnumSet.allOf(Leniency.class);
        all.removeAll(
                sender == Role.CLIENT
                        ? Set.of(Leniency.SPACES_IN_STATUS_LINE, Leniency.BLANKS_BEFORE_COLON)
                        : Set.of(Leniency.SPACES_IN_REQUEST_LINE));
        Http1Config.Builder tight =
                Http1Config.strict().toBuilder().maxStartLineLength(15).maxFieldSectionSize(37);
        List<Http1Config> configs = List.of(
                tight.build(),
                (sender == Role.CLIENT ? tight.requestLeniencies(all) : tight.responseLeniencies(all)).build());
        String start = sender == Role.CLIENT ? "PUT /a HTTP/1.1" : "HTTP/1.1 200 OK";
        String alphabet = "\r\n\r\n \t:,;\"\0\1a1";
        Random random = new Random(1);
        Set<String> verdicts = new HashSet<>();
        for (int round = 0; round < 200; round++) {
            StringBuilder input = new StringBuilder(
                    start + "\r\nHost: a\r\nA: b\r\nTransfer-Encoding: chunked\r\n\r\n1;a=b\r\nx\r\n0\r\nT: v\r\n\r\n");
            for (int edit = 0; edit <= round % 3; edit++) {
                int at = random.nextInt(input.length());
                input.replace(
                        at,
                        at + random.nextInt(2),
                        String.valueOf(alphabet.charAt(random.nextInt(alphabet.length())))
                                .repeat(1 + random.nextInt(2)));
            }
            verdicts.add(
                    Reading.of(sender, configs.get(round % 2), input.toString()).verdict());
        }
        assertThat(verdicts)
                .contains("ok", "START_LINE_TOO_LONG", "FIELDS_TOO_LARGE")
                .hasSizeGreaterThan(8);
    }
}
