package dev.tautwire.hosts;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;

import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What must work between any {@link Client} and any {@link Site}. */
@Timeout(60)
abstract class Exchanges<S extends Site> {
    @AutoClose
    final S site;

    @AutoClose
    final Client client;

    Exchanges(S site, Client client) {
        this.site = site;
        this.client = client;
    }

    /** Text in which a lost or moved piece shows. */
    static String numbers(int count) {
        return IntStream.range(0, count).mapToObj(Integer::toString).collect(joining(" "));
    }

    @Test
    void oneConnectionCarriesEveryKindOfResponse() throws Exception {
        String port = client.get(site.uri("/port"));
        StringBuilder unexpected = new StringBuilder();

        assertThat(client.send("HEAD", site.uri("/port"), unexpected::append)).isEqualTo(200);
        assertThat(client.send("GET", site.uri("/empty"), unexpected::append)).isEqualTo(204);
        assertThat(client.post(site.uri("/echo"), "hello", false)).isEqualTo("hello");

        assertThat(unexpected).isEmpty();
        assertThat(client.get(site.uri("/port"))).containsOnlyDigits().isEqualTo(port);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLargeBodyGoesBothWays(boolean chunked) throws Exception {
        String body = numbers(100_000);

        assertThat(client.post(site.uri("/echo"), body, chunked)).isEqualTo(body);
        assertThat(client.post(site.uri("/echo"), "next", chunked)).isEqualTo("next");
    }

    @Test
    void aPieceArrivesBeforeTheNextIsWritten() throws Exception {
        StringBuilder body = new StringBuilder();

        client.send("GET", site.uri("/stream"), piece -> {
            if (body.append(piece).toString().equals("first\n")) {
                site.gate.complete("second\n");
            }
        });

        assertThat(body).hasToString("first\nsecond\n");
    }

    @Test
    void anErrorStatusArrivesAndTheClientCarriesOn() throws Exception {
        assertThat(client.send("GET", site.uri("/fail"), piece -> {})).isEqualTo(500);
        assertThat(client.get(site.uri("/port"))).containsOnlyDigits();
    }

    @Test
    void aRefusalArrivesAsAResponse() throws Exception {
        assertThat(client.send("GET", site.uri("/" + "a".repeat(20_000)), piece -> {}))
                .isEqualTo(414);
    }

    @Test
    void aCutOffBodyIsAnError() throws Exception {
        assertThatException()
                .isThrownBy(() -> client.get(site.uri("/cut")))
                .isNotInstanceOf(InterruptedException.class);
        assertThat(client.get(site.uri("/port"))).containsOnlyDigits();
    }

    @Test
    void aWebSocketEchoes() throws Exception {
        String message = numbers(1000);

        assertThat(client.converse(site.uri("/ws"), message)).isEqualTo(message);
    }
}
