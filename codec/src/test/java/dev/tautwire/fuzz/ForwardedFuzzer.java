package dev.tautwire.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.caller.Caller;
import dev.tautwire.handler.caller.ForwardedFields;
import dev.tautwire.handler.caller.ForwardedParser;
import dev.tautwire.handler.caller.TrustedProxies;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The forwarded-field parser, with each line of the input as a value of every field. It must never throw, must name a
 * caller that reads back the same, and must ignore all that stands to the left of an untrusted hop.
 */
public final class ForwardedFuzzer {
    private static final TrustedProxies PROXIES = TrustedProxies.of("10.0.0.0/8", "fd00::/8");
    private static final Caller PEER = new Caller(address("10.0.0.1"), "http", null);
    private static final Caller CLIENT = new Caller(address("192.0.2.7"), "https", "example.com");

    private ForwardedFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        accepts(data);
    }

    /** Returns whether the input named anyone. */
    static boolean accepts(byte[] data) {
        List<String> claims = Input.of(data).text().lines().toList();
        boolean named = false;
        for (ForwardedFields kind : ForwardedFields.values()) {
            ForwardedParser parser = new ForwardedParser(PROXIES, kind);
            Caller caller = parser.resolve(PEER, fields(name -> claims));
            named |= !caller.equals(PEER);

            assertThat(caller.scheme()).isIn("http", "https");
            assertThat(String.valueOf(caller.host())).matches("[!-~&&[^/\\\\\"@#?<>]]*");
            assertThat(parser.resolve(PEER, fields(name -> List.of(asProxyWrites(name, caller)))))
                    .isEqualTo(caller);
            assertThat(parser.resolve(PEER, fields(name -> withLine(claims, asProxyWrites(name, CLIENT)))))
                    .isEqualTo(CLIENT);
            assertThat(parser.resolve(
                            PEER,
                            fields(name -> List.of(String.join(",", withLine(claims, asProxyWrites(name, CLIENT)))))))
                    .isEqualTo(CLIENT);
        }
        return named;
    }

    private static List<String> withLine(List<String> lines, String last) {
        return Stream.concat(lines.stream(), Stream.of(last)).toList();
    }

    private static HttpHeaders fields(Function<String, List<String>> values) {
        HttpHeaders headers =
                DefaultHttpHeadersFactory.headersFactory().withValidation(false).newHeaders();
        for (String name : List.of("Forwarded", "X-Forwarded-For", "X-Forwarded-Proto", "X-Forwarded-Host")) {
            headers.add(name, values.apply(name));
        }
        return headers;
    }

    private static String asProxyWrites(String name, Caller caller) {
        String node = NetUtil.toSocketAddressString(new InetSocketAddress(caller.address(), 80));
        return switch (name) {
            case "X-Forwarded-For" -> node;
            case "X-Forwarded-Proto" -> caller.scheme();
            case "X-Forwarded-Host" -> Objects.requireNonNullElse(caller.host(), "");
            default ->
                "for=\"" + node + "\";proto=" + caller.scheme()
                        + (caller.host() == null ? "" : ";host=\"" + caller.host() + '"');
        };
    }

    private static InetAddress address(String literal) {
        return new InetSocketAddress(literal, 0).getAddress();
    }
}
