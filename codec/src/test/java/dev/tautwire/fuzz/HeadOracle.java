package dev.tautwire.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.traffic.ConnectionReader;
import dev.tautwire.traffic.HeadGrammar;
import dev.tautwire.traffic.NettyReader;
import dev.tautwire.traffic.Parsed;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.traffic.Transcript;
import dev.tautwire.traffic.WholeMessages;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.head.Fields;
import dev.tautwire.wire.head.HeadParser;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.head.ResponseParser;
import dev.tautwire.wire.head.StartLineParser;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** What must hold of a head parser, and of the codec built on it, for any input. */
final class HeadOracle {
    /** With room for the framing field that an encoder may add. */
    private static final Http1Config STRICT = Http1Config.strict().toBuilder()
            .validateHost(false)
            .maxFieldCount(257)
            .build();

    private record Verdict(
            int length,
            String fault,
            List<Map.Entry<String, String>> fields,
            long bodyLength,
            Set<Leniency> leniencies) {}

    private final Role sender;
    private final Input input;
    private final Traffic traffic;

    HeadOracle(Role sender, byte[] data) {
        this.sender = sender;
        this.input = Input.of(data);
        this.traffic = input.sentBy(sender);
    }

    /** Returns whether the head was accepted. */
    boolean check() {
        List<byte[]> reads = input.dice().split(traffic.bytes());
        Verdict verdict = parse(input.config(), traffic.whole());
        assertThat(parse(input.config(), reads)).isEqualTo(verdict);
        if (!input.method().equals("CONNECT") || sender == Role.CLIENT) {
            assertThat(decode(reads).outcome())
                    .isEqualTo(decode(traffic.whole()).outcome());
        }
        if (verdict.length() < 0) {
            return false;
        }
        if (verdict.leniencies().isEmpty()) {
            assertThat(verdict.fields()).isEqualTo(HeadGrammar.fieldsOf(sender, input.text()));
            assertThat(parse(STRICT, traffic.whole())).isEqualTo(verdict);
            checkRoundTrip();
        } else {
            assertThat(parse(STRICT, traffic.whole()).length()).isEqualTo(HeadParser.ERROR);
        }
        return true;
    }

    private Transcript decode(List<byte[]> reads) {
        return NettyReader.read(NettyReader.ours(sender, input.config()), traffic, reads);
    }

    private void checkRoundTrip() {
        List<Parsed> messages =
                ConnectionReader.read(STRICT, traffic, traffic.whole()).messages();
        if (messages.isEmpty() || isReadButNeverWritten(messages.get(0))) {
            return;
        }
        Traffic again = WholeMessages.encode(sender, input.method(), messages.get(0));
        assertThat(ConnectionReader.read(STRICT, again, again.whole()).messages().stream()
                        .map(Parsed::endToEnd))
                .containsExactly(messages.get(0).endToEnd());
    }

    /** A reader ignores the framing fields of a response that has no body, and reads the body of a 205. */
    private boolean isReadButNeverWritten(Parsed message) {
        if (sender == Role.CLIENT) {
            return false;
        }
        boolean bodiless =
                message.part(1).matches("1..|204|304") || input.method().matches("HEAD|CONNECT");
        boolean framed = message.fields().stream()
                .anyMatch(field -> field.getKey().matches("(?i)content-length|transfer-encoding"));
        return message.part(1).equals("205") || (bodiless && framed);
    }

    /** Offers all that has arrived after each read, in an array and a read-only buffer by turns. */
    private Verdict parse(Http1Config config, List<byte[]> reads) {
        StartLineParser parser = parser(config);
        byte[] bytes = traffic.bytes();
        int length = HeadParser.PARTIAL;
        for (int index = 0, received = 0; index < reads.size() && length == HeadParser.PARTIAL; index++) {
            received += reads.get(index).length;
            length = index % 2 == 0
                    ? parser.parse(bytes, 0, received)
                    : parser.parse(ByteBuffer.wrap(bytes, 0, received).asReadOnlyBuffer());
        }
        if (length < 0) {
            return new Verdict(
                    length, length == HeadParser.ERROR ? parser.error().getMessage() : "", List.of(), 0, Set.of());
        }
        Fields fields = parser.head().fields();
        List<Map.Entry<String, String>> lines = IntStream.range(0, fields.size())
                .mapToObj(index -> Map.entry(fields.name(index), fields.value(index)))
                .toList();
        lines.forEach(line -> assertFound(fields, lines, line.getKey()));
        return new Verdict(length, "", lines, parser.head().bodyLength(), Set.copyOf(parser.leniencies()));
    }

    /** Well-known names have slots, which must agree with a plain search. */
    private static void assertFound(Fields fields, List<Map.Entry<String, String>> lines, String name) {
        assertThat(fields.getAll(name))
                .isEqualTo(lines.stream()
                        .filter(line -> line.getKey().equalsIgnoreCase(name))
                        .map(Map.Entry::getValue)
                        .toList());
    }

    private StartLineParser parser(Http1Config config) {
        if (sender == Role.CLIENT) {
            return new RequestParser(config);
        }
        ResponseParser parser = new ResponseParser(config);
        parser.respondingTo(input.method());
        return parser;
    }
}
