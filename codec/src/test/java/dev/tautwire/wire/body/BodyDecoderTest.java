package dev.tautwire.wire.body;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Reading;
import dev.tautwire.wire.Role;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BodyDecoderTest {
    private static final String HEAD = "PUT / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "A",
                "a",
                "0000000000000000000a",
                "a;b",
                "a;b=c;d",
                "a \t; b = c ;d",
                "a;b=\"\"",
                "a;b=\"\\\";\u00e9\t\";c"
            })
    void validSizeLines(String line) {
        String message = HEAD + line + "\r\n0\r\n\r\n56789\r\n0\r\n\r\n";
        Reading reading = Reading.request(message + "GET");

        assertThat(reading.located()).isEqualTo("ok@" + message.length());
        assertThat(reading.body()).isEqualTo("0\r\n\r\n56789");
    }

    /** In one read these take the short cut between chunks, and byte by byte they do not; a reading compares both. */
    @ParameterizedTest
    @ValueSource(strings = {"\r\na\r\n", "\r\n000a\r\n", "\r\n0000a\r\n"})
    void theShortCutBetweenChunksChangesNoVerdict(String between) {
        String rest = "0123456789\r\n0\r\n\r\n";
        assertThat(Reading.request(HEAD + "1\r\nx" + between + rest).body()).isEqualTo("x0123456789");
        for (int index = 0; index < between.length(); index++) {
            for (char other : "\0\r\n ;+Fg\u00e1".toCharArray()) {
                StringBuilder changed = new StringBuilder(between);
                changed.setCharAt(index, other);
                boolean same = other == between.charAt(index);
                assertThat(Reading.request(HEAD + "1\r\nx" + changed + rest)
                                .verdict()
                                .equals("ok"))
                        .as("%s", changed)
                        .isEqualTo(same);
            }
        }
    }

    @Test
    void theShortCutBetweenChunksKeepsTheLimits() {
        String message = HEAD + "1\r\nx\r\n00a\r\n0123456789\r\n0\r\n\r\n";
        Http1Config shortLines = Http1Config.builder().maxChunkLineLength(2).build();
        Http1Config smallBodies = Http1Config.builder().maxBodySize(10).build();

        assertThat(Reading.of(Role.CLIENT, shortLines, message).verdict()).isEqualTo("CHUNK_LINE_TOO_LONG");
        assertThat(Reading.of(Role.CLIENT, smallBodies, message).verdict()).isEqualTo("BODY_TOO_LARGE");
    }

    /** The fault lies at the last byte. */
    static Stream<Arguments> faults() {
        return Stream.of(
                arguments(
                        "INVALID_CHUNK_SIZE",
                        List.of("\r", " ", ";", "+", "-", "0x", "1g", "1 1", "1 \r", "8000000000000000")),
                arguments(
                        "INVALID_CHUNK_EXTENSION",
                        List.of(
                                "1;\r",
                                "1;=",
                                "1;a=\r",
                                "1;a \r",
                                "1;a b",
                                "1;a=b\"",
                                "1;a=\"\r",
                                "1;a=\"\\\r",
                                "1;a=\"\0",
                                "1;a=\"\"b",
                                "1;a;;")),
                arguments(
                        "INVALID_LINE_ENDING", List.of("1\n", "1\r\r", "1;a\n", "1;a=\"\n", "0\r\n\n", "0\r\nA: b\n")),
                arguments("INVALID_CHUNK_END", List.of("1\r\nab", "1\r\na\n", "1\r\na\r0")),
                arguments("INVALID_FIELD_VALUE", List.of("0\r\nA: \0")));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void faultsAreFoundAtOnce(String kind, List<String> bodies) {
        for (String body : bodies) {
            assertThat(Reading.request(HEAD + body).located())
                    .as(body)
                    .isEqualTo(kind + '@' + (HEAD.length() + body.length() - 1));
        }
    }

    @Test
    void aBodyCutAnywhereIsIncomplete() {
        String body = "1;a\r\nx\r\n0\r\nA: b\r\n\r\n";
        for (int length = 0; length < body.length(); length++) {
            assertThat(Reading.request(HEAD + body.substring(0, length)).verdict())
                    .isEqualTo("INCOMPLETE_BODY");
        }
        assertThat(Reading.request(HEAD + "7fffffffffffffff\r\nx").verdict()).isEqualTo("INCOMPLETE_BODY");
        assertThat(Reading.request("PUT / HTTP/1.0\r\nContent-Length: 2\r\n\r\nx")
                        .verdict())
                .isEqualTo("INCOMPLETE_BODY");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Content-Length",
                "transfer-encoding",
                "Trailer",
                "TE",
                "HOST",
                "Connection",
                "Upgrade",
                "Forwarded",
                "X-Forwarded-For"
            })
    void framingAndRoutingFieldsAreDroppedFromTrailers(String name) {
        String dropped = name + ": 1\r\n";

        assertThat(Reading.request(HEAD + "0\r\n" + dropped + "ETag: b\r\n" + dropped + "C:\r\n\r\n")
                        .trailers())
                .containsExactly("ETag=b", "C=");
    }
}
