package dev.tautwire.wire.head;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Reading;
import dev.tautwire.wire.Role;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class HeadGrammarTest {
    private static final String LINE = "GET / HTTP/1.0\r\n";

    static Stream<Arguments> requests() {
        return Stream.of(
                arguments(LINE + "\r\nGET", "ok@18"),
                arguments("\r\n" + LINE + "\r\n", "ok@20"),
                arguments(LINE + "A: b\r\n\r", "partial@-1"),
                arguments("\rG", "INVALID_LINE_ENDING@0"),
                arguments(" GET", "INVALID_METHOD@0"),
                arguments("GET\t", "INVALID_METHOD@3"),
                arguments("GET /\0", "INVALID_TARGET@5"),
                arguments("GET /\177", "INVALID_TARGET@5"),
                arguments("GET /\r\n", "INVALID_VERSION@5"),
                arguments("GET / h", "partial@-1"),
                arguments("GET / h\r", "INVALID_VERSION@6"),
                arguments("GET / h\0", "INVALID_VERSION@6"),
                arguments("GET / HTTX/1.1\r\n", "INVALID_VERSION@9"),
                arguments("GET / HTTX/1.1 \r\n", "INVALID_VERSION@9"),
                arguments("GET / HTTP /1.1\r\n", "INVALID_VERSION@10"),
                arguments("GET /  HTTP/1.1\r\n", "INVALID_VERSION@6"),
                arguments("GET / \r\n", "INVALID_VERSION@6"),
                arguments("GET /a b HTTP/1.1\r\n", "INVALID_TARGET@6"),
                arguments("GET /a Hello HTTP/1.1\r\n", "INVALID_TARGET@6"),
                arguments("GET /a  b c\td  HTTP/1.0\r\n", "INVALID_TARGET@6"),
                arguments("GET /a HTTP/x HTTP/1.1\r\n", "INVALID_TARGET@6"),
                arguments("GET / HTTP/1.11", "INVALID_VERSION@14"),
                arguments("GET / HTTP/1.1 ", "INVALID_VERSION@14"),
                arguments("PRI * HTTP/2.0\r\n", "UNSUPPORTED_VERSION@6"),
                arguments("GET / HTTP/1.1\rX", "INVALID_LINE_ENDING@14"),
                arguments("GET / HTTP/1.1\r\n\r\n", "MISSING_HOST@0"),
                arguments(LINE + "Host: a\r\nhost: a\r\n\r\n", "REPEATED_HOST@25"),
                arguments(LINE + ": b\r\n", "INVALID_FIELD_NAME@16"),
                arguments(LINE + "Host\r\n", "INVALID_FIELD_NAME@20"),
                arguments(LINE + "A : b\r\n", "INVALID_FIELD_NAME@17"),
                arguments(LINE + "A\u00e9: b\r\n", "INVALID_FIELD_NAME@17"),
                arguments(LINE + "A: \0", "INVALID_FIELD_VALUE@19"),
                arguments(LINE + "A: b\rc", "INVALID_LINE_ENDING@20"));
    }

    @ParameterizedTest
    @MethodSource("requests")
    void request(String input, String expected) {
        assertThat(Reading.request(input).located()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "HTTP/1.1 200, ok@16",
        "HTTP/1.0 999 a b, ok@20",
        "HTTP/1.1 099 a, INVALID_STATUS@9",
        "HTTP/1.1 +20, INVALID_STATUS@9",
        "HTTP/1.1 20 a, INVALID_STATUS@11",
        "HTTP/1.1 2000, INVALID_STATUS@12",
        "HTTP/1.1 200 a\1b, INVALID_STATUS@14",
        "HTTP/1.1, INVALID_VERSION@8",
        "ICY 200 OK, INVALID_VERSION@0",
        "HTTP/2.0 200 OK, UNSUPPORTED_VERSION@0"
    })
    void statusLine(String line, String expected) {
        assertThat(Reading.response(line + "\r\n\r\n").located()).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"200 OK, 200, OK", "200 Ok, 200, Ok", "404, 404, ''", "'599  a b ', 599, a b"})
    void statusAndReason(String rest, int status, String reason) {
        ResponseParser parser = new ResponseParser();
        assertThat(parser.parse(ByteBuffer.wrap(Bytes.of("HTTP/1.1 " + rest + "\r\n\r\n"))))
                .isPositive();

        assertThat(parser.head().status()).isEqualTo(status);
        assertThat(parser.head().reason()).isEqualTo(reason);
    }

    @ParameterizedTest
    @CsvSource({
        "GET, ok",
        "PURGE, ok",
        "get, METHOD_NOT_ACCEPTED",
        "TRACE, METHOD_NOT_ACCEPTED",
        "GETS, METHOD_NOT_ACCEPTED"
    })
    void acceptedMethods(String method, String verdict) {
        Http1Config config =
                Http1Config.builder().acceptedMethods(Set.of("GET", "PURGE")).build();

        assertThat(Reading.of(Role.CLIENT, config, method + " / HTTP/1.0\r\n\r\n")
                        .verdict())
                .isEqualTo(verdict);
    }
}
