package dev.tautwire.handler.caller;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForwardedParserTest {
    private static final TrustedProxies PROXIES = TrustedProxies.of("10.0.0.0/8", "fd00::/8");
    private static final Caller PEER = new Caller(Addresses.ofLiteral("10.0.0.1"), "http", "origin");
    private static final List<String> FRAGMENTS = List.of(
            "\"",
            "\\",
            ",",
            ";",
            "=",
            " ",
            "for=",
            "host=",
            "proto=",
            "[",
            "]",
            ":",
            "::",
            "%",
            ".",
            "1",
            "f",
            "10.0.0.7",
            "::ffff:",
            "_",
            "é");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            203.0.113.9                           | 203.0.113.9
            192.0.2.6, 203.0.113.9                | 203.0.113.9
            192.0.2.6, 203.0.113.9,10.0.0.2       | 203.0.113.9
            10.0.0.9, 203.0.113.9, fd00::2        | 203.0.113.9
            10.0.0.3, 10.0.0.2                    | 10.0.0.3
            203.0.113.9 & 10.0.0.2                | 203.0.113.9
            192.0.2.6 & 203.0.113.9               | 203.0.113.9
            ,203.0.113.9,, 10.0.0.2 ,             | 203.0.113.9
            203.0.113.9:4711                      | 203.0.113.9
            2001:DB8:0:0:0:0:0:1                  | 2001:db8::1
            [2001:db8::1]:4711                    | 2001:db8::1
            203.0.113.9, ::ffff:10.0.0.2          | 203.0.113.9
            ", 203.0.113.9                        | 203.0.113.9
            192.0.2.6, unknown, 10.0.0.2          | 10.0.0.2
            192.0.2.6, localhost                  | 10.0.0.1
            203.0.113.9:http                      | 10.0.0.1
            203.0.113                             | 10.0.0.1
            ''                                    | 10.0.0.1
            """)
    void walksXForwardedForFromTheRight(String lines, String client) {
        assertThat(resolve("X-Forwarded-For", lines).client()).isEqualTo(client);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            HTTPS        | https
            wss          | https
            https, http  | http
            http & https | https
            javascript   | http
            """)
    void takesTheLastScheme(String lines, String scheme) {
        assertThat(resolve("X-Forwarded-Proto", lines).scheme()).isEqualTo(scheme);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            shop.example:8443          | shop.example:8443
            [2001:db8::1]              | [2001:db8::1]
            evil.example, shop.example | shop.example
            shop.example/path          | origin
            user@shop.example          | origin
            <b>                        | origin
            :80                        | origin
            """)
    void takesTheLastHostIfItIsOne(String lines, String host) {
        assertThat(resolve("X-Forwarded-Host", lines).host()).isEqualTo(host);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            for=203.0.113.9;proto=https;host=shop                        | 203.0.113.9 https shop
            For="[2001:db8::1]:4711"; PROTO=https ;;by=_a                | 2001:db8::1 https origin
            for="203.0.113.9:_p";host="shop:8443"                        | 203.0.113.9 http shop:8443
            for=[2001:db8::1];host=shop:8443                             | 2001:db8::1 http shop:8443
            for=192.0.2.6;proto=https;host=evil, for=203.0.113.9         | 203.0.113.9 http origin
            for=203.0.113.9;proto=https & for=10.0.0.2;proto=http;host=b | 203.0.113.9 https b
            for="192.0.2.6, for=203.0.113.9                              | 203.0.113.9 http origin
            for=203.0.113.9;note="a\\",for=192.0.2.6\\\\"                | 203.0.113.9 http origin
            for=203.0.113.9;host="s\\hop"                                | 203.0.113.9 http shop
            for=192.0.2.6, for=_hidden;proto=https                       | 10.0.0.1 https origin
            for=192.0.2.6, proto=https                                   | 10.0.0.1 https origin
            for=192.0.2.6, for=unknown, for=10.0.0.2                     | 10.0.0.2 http origin
            for=192.0.2.6;for=203.0.113.9;proto=https                    | 10.0.0.1 http origin
            for=203.0.113.9 proto=https                                  | 10.0.0.1 http origin
            for="203.0.113.9                                             | 10.0.0.1 http origin
            for                                                          | 10.0.0.1 http origin
            """)
    void walksForwardedFromTheRight(String lines, String expected) {
        Caller caller = resolve("Forwarded", lines);
        assertThat(caller.client() + " " + caller.scheme() + " " + caller.host())
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            203.0.113.9, 10.0.0.2            | https,http       | shop, inner       | https shop
            203.0.113.9, 10.0.0.2            | https            | shop              | https shop
            192.0.2.6, 203.0.113.9, 10.0.0.2 | https,http,https | evil, shop, inner | http shop
            10.0.0.9, 203.0.113.9            | https,http       | evil, shop        | http shop
            10.0.0.3                         | https,http       | evil, shop        | http shop
            203.0.113.9, 10.0.0.2            | gopher,https     | <b>, inner        | https inner
            """)
    void schemeAndHostAreThoseOfTheClientsHop(String hops, String schemes, String hosts, String expected) {
        HttpHeaders headers = new DefaultHttpHeaders()
                .add("X-Forwarded-For", hops)
                .add("X-Forwarded-Proto", schemes)
                .add("X-Forwarded-Host", hosts);
        Caller caller = new ForwardedParser(PROXIES, ForwardedFields.X_FORWARDED).resolve(PEER, headers);
        assertThat(caller.scheme() + " " + caller.host()).isEqualTo(expected);
    }

    @Test
    void nothingThatAClientPutsOnTheLeftChangesTheCaller() {
        Caller expected = new Caller(Addresses.ofLiteral("203.0.113.9"), "http", "origin");
        noise().forEach(left -> {
            assertThat(resolve("X-Forwarded-For", left + ", 203.0.113.9, 10.0.0.2"))
                    .as(left)
                    .isEqualTo(expected);
            assertThat(resolve("Forwarded", left + ", for=\"203.0.113.9\", for=10.0.0.2"))
                    .as(left)
                    .isEqualTo(expected);
        });
    }

    @Test
    void noiseYieldsAWellFormedCaller() {
        noise().forEach(value -> {
            assertThat(resolve("X-Forwarded-For", value).address()).as(value).isNotNull();
            assertThat(resolve("X-Forwarded-Host", value).host()).as(value).doesNotContain("\"", " ", ",", "\\");
            assertThat(resolve("Forwarded", value).scheme()).as(value).isEqualTo("http");
        });
    }

    private static Stream<String> noise() {
        Random random = new Random(7239);
        return Stream.generate(() -> random.ints(random.nextInt(8), 0, FRAGMENTS.size())
                        .mapToObj(FRAGMENTS::get)
                        .reduce("", String::concat))
                .limit(10_000);
    }

    /** An ampersand starts another field line. */
    private static Caller resolve(String name, String lines) {
        HttpHeaders headers = new DefaultHttpHeaders();
        for (String line : lines.split("&", -1)) {
            headers.add(name, line.strip());
        }
        ForwardedFields fields = name.equals("Forwarded") ? ForwardedFields.FORWARDED : ForwardedFields.X_FORWARDED;
        return new ForwardedParser(PROXIES, fields).resolve(PEER, headers);
    }
}
