package dev.tautwire.wire.head;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Carrier;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Reading;
import dev.tautwire.wire.Role;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TargetTest {
    private static String withHost(String host) {
        return "GET / HTTP/1.1\r\nHost: " + host + "\r\n\r\n";
    }

    @ParameterizedTest
    @CsvSource({
        "GET, /, ORIGIN, /, , h",
        "GET, //a/b?c?d, ORIGIN, //a/b, c?d, h",
        "OPTIONSX, /a?, ORIGIN, /a, '', h",
        "GET, http://a:1/b?c, ABSOLUTE, /b, c, a:1",
        "GET, HTTPS://[::1], ABSOLUTE, /, , [::1]",
        "GET, ws://a?b/c, ABSOLUTE, /, b/c, a",
        "CONNECT, a:443, AUTHORITY, '', , a:443",
        "OPTIONS, *, ASTERISK, '', , h"
    })
    void parts(String method, String target, TargetForm form, String path, String query, String authority) {
        byte[] input = Bytes.of("\r\n" + method + ' ' + target + " HTTP/1.1\r\nHost: h\r\nA: /?\r\n\r\n");
        RequestParser parser = new RequestParser();
        assertThat(Carrier.ARRAY.offer(parser, input, input.length)).isEqualTo(input.length);

        assertThat(parser.head())
                .extracting(
                        RequestHead::method,
                        RequestHead::target,
                        RequestHead::targetForm,
                        RequestHead::path,
                        RequestHead::query,
                        RequestHead::authority)
                .containsExactly(method, target, form, path, query, authority);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "GET *",
                "OPTIONS *a",
                "GET a",
                "GET ?a",
                "GET a:80",
                "GET http:/a",
                "GET http://",
                "GET http:///a",
                "GET 1a://b",
                "GET ://b",
                "GET http://u@a/",
                "GET http://a#@b/",
                "GET http://a\\b/",
                "GET http://:80/",
                "CONNECT /",
                "CONNECT a",
                "CONNECT a:",
                "CONNECT :1",
                "CONNECT a:1/",
                "CONNECT http://a:1"
            })
    void invalidTargets(String start) {
        assertThat(Reading.request(start + " HTTP/1.0\r\n\r\n").located())
                .isEqualTo("INVALID_TARGET@" + (start.indexOf(' ') + 1));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "a",
                "a_b.c.:8080",
                "a:",
                "127.0.0.1",
                "a%2Db",
                "a%2D",
                "[::1]",
                "[::ffff:1.2.3.4]:80",
                "[fe80::1%25eth0]"
            })
    void validHosts(String host) {
        assertThat(Reading.request(withHost(host)).verdict()).isEqualTo("ok");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a b", "a,b", "u@a", "a/b", "a?b", "a#b", "a\\b", "a:b", "a:1:2", "a:-1", "a%2", "a%zz", "::1", "[::1",
                "[::1]a", "[]", "[a]", "[::g]", "\u00e9"
            })
    void invalidHostsPassOnlyWithoutValidation(String host) {
        Http1Config unchecked = Http1Config.builder().validateHost(false).build();

        assertThat(Reading.request(withHost(host)).located()).isEqualTo("INVALID_HOST@16");
        assertThat(Reading.of(Role.CLIENT, unchecked, withHost(host)).verdict()).isEqualTo("ok");
    }
}
