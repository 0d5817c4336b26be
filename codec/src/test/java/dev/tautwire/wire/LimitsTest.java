package dev.tautwire.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class LimitsTest {
    private static final String CHUNKED = "PUT / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n";
    private static final Http1Config CONFIG = Http1Config.builder()
            .maxStartLineLength(20)
            .maxFieldSectionSize(40)
            .maxFieldCount(3)
            .maxEmptyLines(2)
            .maxChunkLineLength(20)
            .maxChunkExtensionExcess(25)
            .maxBodySize(10)
            .build();

    /** Each {@code #} stands for nothing at the limit, and for the second column one over it. */
    static Stream<Arguments> limits() {
        return Stream.of(
                arguments("GET /aaaaaa# HTTP/1.0\r\n\r\n", "a", "START_LINE_TOO_LONG@20"),
                arguments("\r\nGET /aaaaaa# HTTP/1.0\r\n\r\n", "a", "START_LINE_TOO_LONG@22"),
                arguments("HTTP/1.1 204 aaaaaaa#\r\n\r\n", "a", "START_LINE_TOO_LONG@20"),
                arguments("HTTP/1.1 204 aaaaaaa#\n\n", "a", "START_LINE_TOO_LONG@20"),
                arguments("\r\n\r\n#GET / HTTP/1.0\r\n\r\n", "\r\n", "TOO_MANY_EMPTY_LINES@4"),
                arguments("GET / HTTP/1.0\r\nA: b\r\nB: " + "a".repeat(33) + "#\r\n\r\n", "a", "FIELDS_TOO_LARGE@58"),
                arguments("HTTP/1.1 204 \nA: b\n " + "a".repeat(35) + "#\n\n", "a", "FIELDS_TOO_LARGE@55"),
                arguments("GET / HTTP/1.0\r\nA:\r\nA:\r\nA:\r\n#\r\n", "A:\r\n", "TOO_MANY_FIELDS@28"),
                arguments(CHUNKED + "0\r\nA: " + "a".repeat(37) + "#\r\n\r\n", "a", "FIELDS_TOO_LARGE@98"),
                arguments(CHUNKED + "0\r\nA:\r\nA:\r\nA:\r\n#\r\n", "A:\r\n", "TOO_MANY_FIELDS@70"),
                arguments(CHUNKED + "0;" + "a".repeat(18) + "#\r\n\r\n", "a", "CHUNK_LINE_TOO_LONG@75"),
                arguments(
                        CHUNKED + "1;" + "a".repeat(18) + "\r\nx\r\n0;aaaaaa#\r\n\r\n",
                        "a",
                        "CHUNK_EXTENSIONS_TOO_LARGE@90"),
                arguments(CHUNKED + "a\r\n0123456789\r\n#0\r\n\r\n", "1\r\nx\r\n", "BODY_TOO_LARGE@72"),
                arguments("HTTP/1.1 200 OK\r\n\r\n0123456789#", "x", "BODY_TOO_LARGE@29"));
    }

    @ParameterizedTest
    @MethodSource("limits")
    void passesAtTheLimitAndFailsOneOver(String template, String excess, String fault) {
        Role sender = template.startsWith("HTTP") ? Role.SERVER : Role.CLIENT;

        assertThat(Reading.of(sender, CONFIG, template.replace("#", "")).verdict())
                .isEqualTo("ok");
        assertThat(Reading.of(sender, CONFIG, template.replace("#", excess)).located())
                .isEqualTo(fault);
    }

    @ParameterizedTest
    @CsvSource({"10, ok@48", "11, BODY_TOO_LARGE@16"})
    void aDeclaredLengthIsJudgedWithTheHead(int length, String expected) {
        String input = "PUT / HTTP/1.0\r\nContent-Length: " + length + "\r\n\r\n0123456789";

        assertThat(Reading.of(Role.CLIENT, CONFIG, input).located()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"'', START_LINE_TOO_LONG", "GET /, START_LINE_TOO_LONG", "'GET / HTTP/1.0\r\n', FIELDS_TOO_LARGE"})
    void aLineThatNeverEndsIsRefused(String start, String verdict) {
        assertThat(Reading.of(Role.CLIENT, CONFIG, start + "a".repeat(41)).verdict())
                .isEqualTo(verdict);
    }

    @Test
    void theLargestLimitsDoNotOverflow() {
        int max = Integer.MAX_VALUE;
        Http1Config config = Http1Config.builder()
                .maxStartLineLength(max)
                .maxFieldSectionSize(max)
                .maxFieldCount(max)
                .maxChunkLineLength(max)
                .maxChunkExtensionExcess(max)
                .build();

        assertThat(Reading.of(Role.CLIENT, config, "\r\n" + CHUNKED + "0;a\r\nA: b\r\n\r\n")
                        .verdict())
                .isEqualTo("ok");
    }
}
