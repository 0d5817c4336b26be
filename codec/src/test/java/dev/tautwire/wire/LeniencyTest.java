package dev.tautwire.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.head.RequestParser;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LeniencyTest {
    private static final String CHUNKED = "Transfer-Encoding: chunked\r\n";

    /** These decide something other than whether bytes parse, and are tested with the codecs. */
    private static final Set<Leniency> REFUSE_NO_BYTES = Set.of(
            Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY, Leniency.WEBSOCKET_IN_HTTP_1_0, Leniency.ROUTING_FIELDS_IN_TRAILERS);

    private static Http1Config allowing(Role sender, Set<Leniency> leniencies) {
        Http1Config.Builder builder = Http1Config.strict().toBuilder().validateHost(false);
        return (sender == Role.CLIENT ? builder.requestLeniencies(leniencies) : builder.responseLeniencies(leniencies))
                .build();
    }

    private static Set<Leniency> applicable(Role sender) {
        Set<Leniency> applicable = EnumSet.complementOf(
                sender == Role.CLIENT
                        ? EnumSet.of(
                                Leniency.SPACES_IN_STATUS_LINE,
                                Leniency.BLANKS_BEFORE_COLON,
                                Leniency.ODD_STATUS_CODES,
                                Leniency.WORDS_AFTER_FIELD_NAME,
                                Leniency.IDENTITY_TRANSFER_CODING)
                        : EnumSet.of(
                                Leniency.SPACES_IN_REQUEST_LINE,
                                Leniency.USERINFO_IN_TARGET,
                                Leniency.ASTERISK_WITH_ANY_METHOD,
                                Leniency.TARGET_IN_NO_FORM));
        applicable.removeAll(REFUSE_NO_BYTES);
        return applicable;
    }

    private static String line(Role sender) {
        return sender == Role.CLIENT ? "PUT / HTTP/1.1\r\n" : "HTTP/1.1 200 OK\r\n";
    }

    private record Sample(String input, String refusal, List<String> fields) {
        Sample(String input, String refusal, String... fields) {
            this(input, refusal, List.of(fields));
        }
    }

    private static Sample sample(Leniency leniency, String line) {
        return switch (leniency) {
            case SPACES_IN_REQUEST_LINE -> new Sample("PUT  /   HTTP/1.1\r\n\r\n", "INVALID_TARGET");
            case SPACES_IN_STATUS_LINE -> new Sample("HTTP/1.1   200 OK\r\n\r\n", "INVALID_STATUS");
            case BLANKS_BEFORE_COLON -> new Sample(line + "A \t: b\r\n\r\n", "INVALID_FIELD_NAME", "A=b");
            case FOLDED_LINES ->
                new Sample(line + "A: b \r\n \r\n\t c\r\nD:\r\n e\r\n\r\n", "FOLDED_LINE", "A=b c", "D=e");
            case BLANK_BEFORE_FIRST_FIELD -> new Sample(line + " A: b\r\n\r\n", "FOLDED_LINE", "A=b");
            case SKIP_INVALID_FIELD_LINES ->
                new Sample(line + "a b\r\nA: b\r\n: c\r\n\r\n", "INVALID_FIELD_NAME", "A=b");
            case BARE_LF -> new Sample("\n" + line.replace("\r", "") + "A: b\n\n", "INVALID_LINE_ENDING", "A=b");
            case REPEATED_CONTENT_LENGTH ->
                new Sample(
                        line + "Content-Length: 1 , 1\r\ncontent-length: 1\r\n\r\nx",
                        "REPEATED_CONTENT_LENGTH",
                        "Content-Length=1");
            case TRANSFER_ENCODING_WITH_CONTENT_LENGTH ->
                new Sample(
                        line + "Content-Length: 1\r\n" + CHUNKED + "\r\n0\r\n\r\n",
                        "AMBIGUOUS_FRAMING",
                        "Transfer-Encoding=chunked");
            case UNDECODED_TRANSFER_CODINGS ->
                new Sample(
                        line + "Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
                        "UNSUPPORTED_TRANSFER_CODING",
                        "Transfer-Encoding=gzip, chunked");
            case BLANKS_AFTER_CHUNK_SIZE ->
                new Sample(line + CHUNKED + "\r\n0 \t\r\n\r\n", "INVALID_CHUNK_SIZE", "Transfer-Encoding=chunked");
            case CONTROL_BYTES_IN_VALUES -> new Sample(line + "A: \1b\177\r\n\r\n", "INVALID_FIELD_VALUE", "A=\1b\177");
            case ANY_VERSION_LABEL -> new Sample(line.replace("1.1", "2") + "\r\n", "INVALID_VERSION");
            case IDENTITY_TRANSFER_CODING ->
                new Sample(
                        line + "Transfer-Encoding: Identity\r\nContent-Length: 1\r\n\r\nx",
                        "AMBIGUOUS_FRAMING",
                        "Content-Length=1");
            case USERINFO_IN_TARGET ->
                new Sample("GET http://user:w%20d@a.example/ HTTP/1.1\r\n\r\n", "INVALID_TARGET");
            case ASTERISK_WITH_ANY_METHOD -> new Sample("M-SEARCH * HTTP/1.1\r\n\r\n", "INVALID_TARGET");
            case TARGET_IN_NO_FORM -> new Sample("GET index.html HTTP/1.1\r\n\r\n", "INVALID_TARGET");
            case TABS_IN_START_LINE -> new Sample(line.replace(' ', '\t') + "\r\n", firstWordRefusal(line));
            case SPACES_BEFORE_START_LINE -> new Sample(" \r\n " + line + "\r\n", firstWordRefusal(line));
            case BARE_LF_BEFORE_START_LINE -> new Sample("\n" + line + "\r\n", "INVALID_LINE_ENDING");
            case LOWER_CASE_VERSION -> new Sample(line.replace("HTTP", "hTtp") + "\r\n", "INVALID_VERSION");
            case OTHER_VERSION_NUMBERS -> new Sample(line.replace("1.1", "0.9") + "\r\n", "UNSUPPORTED_VERSION");
            case ODD_STATUS_CODES -> new Sample("HTTP/1.1 +1000 Odd\r\n\r\n", "INVALID_STATUS");
            case WORDS_AFTER_FIELD_NAME ->
                new Sample(line + "A b: c\r\nD e\r\n\r\n", "INVALID_FIELD_NAME", "A=c", "D=");
            case LOOSE_END_OF_CHUNK_EXTENSIONS ->
                new Sample(
                        line + CHUNKED + "\r\n0;a; \r\n\r\n", "INVALID_CHUNK_EXTENSION", "Transfer-Encoding=chunked");
            default -> throw new AssertionError("no sample of " + leniency);
        };
    }

    private static String firstWordRefusal(String line) {
        return line.startsWith("HTTP") ? "INVALID_VERSION" : "INVALID_METHOD";
    }

    static Stream<Arguments> directions() {
        return Stream.of(Role.values())
                .flatMap(sender -> applicable(sender).stream().map(leniency -> arguments(sender, leniency)));
    }

    @ParameterizedTest
    @MethodSource("directions")
    void whenOnItIsAcceptedAndReported(Role sender, Leniency leniency) {
        Sample sample = sample(leniency, line(sender));
        Set<Leniency> all = applicable(sender);
        if (leniency == Leniency.WORDS_AFTER_FIELD_NAME) {
            all.remove(Leniency.SKIP_INVALID_FIELD_LINES);
        }
        if (leniency == Leniency.BARE_LF) {
            all.remove(Leniency.BARE_LF_BEFORE_START_LINE);
        }
        for (Set<Leniency> allowed : List.of(Set.of(leniency), all)) {
            Reading reading = Reading.of(sender, allowing(sender, allowed), sample.input());

            assertThat(reading.located()).isEqualTo("ok@" + sample.input().length());
            assertThat(reading.fields()).isEqualTo(sample.fields());
            assertThat(reading.leniencies()).containsExactly(leniency);
        }
    }

    @ParameterizedTest
    @MethodSource("directions")
    void whenOffItIsRefusedWhateverTheOtherDirectionAllows(Role sender, Leniency leniency) {
        Sample sample = sample(leniency, line(sender));

        assertThat(Reading.of(sender, allowing(sender.peer(), applicable(sender.peer())), sample.input())
                        .verdict())
                .isEqualTo(sample.refusal());
    }

    @ParameterizedTest
    @MethodSource("directions")
    void neitherTheStrictPresetNorAllTheOthersAcceptIt(Role sender, Leniency leniency) {
        Sample sample = sample(leniency, line(sender));
        Set<Leniency> others = applicable(sender);
        // Skipping a line is another way to get past it.
        others.removeAll(EnumSet.of(leniency, Leniency.SKIP_INVALID_FIELD_LINES));
        if (leniency == Leniency.BARE_LF_BEFORE_START_LINE) {
            others.remove(Leniency.BARE_LF);
        }
        // And these read the same bytes another way.
        if (leniency == Leniency.OTHER_VERSION_NUMBERS || leniency == Leniency.IDENTITY_TRANSFER_CODING) {
            others.removeAll(EnumSet.of(Leniency.ANY_VERSION_LABEL, Leniency.UNDECODED_TRANSFER_CODINGS));
        }

        for (Set<Leniency> allowed : List.of(others, Http1Config.strict().responseLeniencies())) {
            assertThat(Reading.of(sender, allowing(sender, allowed), sample.input())
                            .verdict())
                    .isNotIn("ok", "partial");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "A: \0",
                "a b\0",
                "a\rb",
                " Content-Length: 0",
                "Content-Length\1: 0",
                "\1Transfer-Encoding: chunked",
                "Content-Length 0",
                "Content-Length: 0\r\n 0",
                "Transfer-Encoding:\r\n chunked",
                "Content-Length: 0\1",
                "Content-Length: 0, 1",
                "Transfer-Encoding: \13chunked",
                CHUNKED + "\r\n0\n",
                CHUNKED + "\r\n0\r\nA: b\n"
            })
    void noLeniencyBlursFraming(String lines) {
        for (Role sender : Role.values()) {
            Reading reading = Reading.of(
                    sender, allowing(sender, applicable(sender)), line(sender) + lines + "\r\n\r\n0\r\n\r\n");

            assertThat(reading.verdict()).isNotIn("ok", "partial", "INCOMPLETE_BODY");
        }
    }

    @Test
    void twoFramingsEndTheConnectionAndTheNextHeadStartsClean() {
        RequestParser parser = new RequestParser(allowing(Role.CLIENT, applicable(Role.CLIENT)));
        parser.parse(ByteBuffer.wrap(Bytes.of(line(Role.CLIENT) + CHUNKED + "Content-Length: 1\r\n\r\n")));
        assertThat(parser.head().keepAlive()).isFalse();

        parser.parse(ByteBuffer.wrap(Bytes.of(line(Role.CLIENT) + "\r\n")));
        assertThat(parser.head().keepAlive()).isTrue();
        assertThat(parser.leniencies()).isEmpty();
    }
}
