package dev.tautwire.netty;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.internal.decode.DecoderFailures;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a refusal tells of its request. In the inputs, ~ is CRLF, $ is LF, % is CR and ^ is a control byte. */
class RefusedFieldsTest {
    private static final String LINE = "GET /pay HTTP/1.1~";
    private static final String PARTIAL = LINE + "A: 1~X-Forwarded-For: forged~B: 2~C: hal";

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Host: a~A: 1~Bad: ^~B:  2 ~X-Forwarded-For: p~~ | Host=a A=1 B=2 X-Forwarded-For=p
            A: 1~Bad : x~no colon~: x~A:~Forwarded: p~~     | A=1 A= Forwarded=p
            A: 1~Folded: x~ y: z~B: 2~X-Real-IP: p~~        | A=1 B=2 X-Real-IP=p
            Host: a:undefined~X-Forwarded-For: p~~          | X-Forwarded-For=p
            Host: a~content-length: x~A: 1~~                | Host=a A=1
            Bad: ^~A: 1~~GET / HTTP/1.1~B: 2~~              | A=1
            Bad: ^~X-Forwarded-For: forged~A: 1~            | A=1
            Bad: ^~X-Forwarded-For: forged~A: 1~%           | A=1
            X-Forwarded-For: forged~A: 1~X-Forwarded-For: ^, p~~ | A=1
            X-Forwarded-For: forged~A: 1~x-forwarded-for : p~~   | A=1
            X-Forwarded-For: forged~A: 1~X-Forwarded-For: q,~ p~~ | A=1
            X-Forwarded-For: forged~A: 1~B: 2~ Forwarded: p~~    | A=1
            Forwarded: forged~X-Real-IP: forged~X-Forwarded-Prefix: /~A: 1$$X-Real-IP: p~~ | A=1
            X-Forwarded-For: forged~A: 1~$X-Forwarded-For: p~~   | A=1
            X-Forwarded-For: forged~A: 1~B: 2%X-Forwarded-For: p~~ | A=1
            """)
    void theValidFieldsAreKeptAndForwardedOnesOnlyIfNoneCanBeLost(String lines, String expected) {
        server.start(new Http1ServerCodec()).receive(wire(LINE + lines));

        assertThat(text(refusal().fields())).isEqualTo(expected);
        assertThat(refusal().head().headers()).isSameAs(refusal().fields());
        assertThat(refusal().head().uri()).isEqualTo("/pay");

        try (EmbeddedServer delivering = new EmbeddedServer()) {
            delivering.start(Http1Config.builder().deliverMalformedRequests(true));
            delivering.receive(wire(LINE + lines));
            assertThat(salvaged(delivering.app.heads.get(0))).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET /a b HTTP/1.1", "~~G@T / HTTP/1.1", "GET / HTTP/3.0", "GET /a-line-that-is-too-long"})
    void anInvalidRequestLineHasFieldsAndNoHead(String line) {
        server.start(Http1Config.builder().maxStartLineLength(20)).receive(wire(line + "~A: 1~Forwarded: p~~"));

        assertThat(refusal().head()).isNull();
        assertThat(text(refusal().fields())).isEqualTo("A=1 Forwarded=p");
    }

    @ParameterizedTest
    @CsvSource({"23, 3, Forwarded=p A=1 B=2", "22, 3, A=1", "23, 2, Forwarded=p A=1 B=2"})
    void theSearchStopsAtTheSizeLimitAndNotAtTheCount(int size, int count, String expected) {
        server.start(Http1Config.builder().maxFieldSectionSize(size).maxFieldCount(count));

        server.receive(wire(LINE + "bad~Forwarded: p~A: 1~B: 2~~"));

        assertThat(text(refusal().fields())).isEqualTo(expected);
    }

    @Test
    void noSplitLetsAForgedLineStandAlone() {
        for (Split split : Split.of(Bytes.of(wire(LINE + "X-Real-IP: forged~A: 1~Bad: ^~X-Real-IP: p~~")))) {
            try (EmbeddedServer fresh = new EmbeddedServer()) {
                fresh.start(new Http1ServerCodec()).receive(split);

                assertThat(text(((RefusalEvent) fresh.app.events.get(0)).fields()))
                        .isIn("A=1", "X-Real-IP=forged A=1 X-Real-IP=p");
            }
        }
    }

    @Test
    void aHeadThatTimesOutHasWhatArrived() {
        Http1ServerCodec codec = new Http1ServerCodec();
        server.start(codec).receive(wire(PARTIAL));

        codec.refuse(Violation.HEAD_TIMEOUT);

        assertThat(text(refusal().fields())).isEqualTo("A=1 B=2");
        assertThat(refusal().head().uri()).isEqualTo("/pay");
    }

    @Test
    void aHeadThatIsCutOffHasWhatArrived() {
        server.start(new Http1ServerCodec()).receive(wire(PARTIAL));

        server.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        assertThat(refusal().cause().kind()).isEqualTo(Violation.INCOMPLETE_HEAD);
        assertThat(text(refusal().fields())).isEqualTo("A=1 B=2");
    }

    @Test
    void aHeadThatIsRefusedAfterParsingHasItsOwnFields() {
        server.start(new Http1ServerCodec(new HttpDecoderConfig().setChunkedSupported(false)));

        server.receive(wire(LINE + "Host: a~Transfer-Encoding: chunked~Forwarded: p~~0~Trailing: 1~~"));

        assertThat(text(refusal().fields())).isEqualTo("Host=a Forwarded=p");
    }

    @Test
    void aBodyThatIsTooLargeLeavesTheHeadWhole() {
        server.start(Http1Config.builder().maxBodySize(1)).receive(wire(LINE + "Host: a~Content-Length: 2~~"));

        assertThat(text(refusal().fields())).isEqualTo("Host=a Content-Length=2");
    }

    @Test
    void aRequestThatWasDeliveredHasNone() {
        server.start(new Http1ServerCodec()).receive(wire(LINE + "Host: a~Transfer-Encoding: chunked~~z~A: 1~~"));

        assertThat(refusal().fields()).isEmpty();
    }

    @Test
    void underThePresetTheFailedHeadKeepsItsOwnHeaders() {
        server.start(new HttpServerCodec());
        Http1ServerCodec.install(server.channel.pipeline(), Http1Config.stockCompatible());

        server.receive(wire(LINE + "Forwarded: forged~Bad: ^~Forwarded: p~~"));

        assertThat(text(server.app.heads.get(0).headers())).isEqualTo("Forwarded=forged");
        assertThat(salvaged(server.app.heads.get(0))).isEqualTo("Forwarded=forged Forwarded=p");
    }

    @Test
    void underThePresetAHeadThatIsCutOffHasWhatArrived() {
        server.start(Http1Config.stockCompatible().toBuilder()).receive(wire(PARTIAL));

        server.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        assertThat(server.app.heads).map(RefusedFieldsTest::salvaged).isEqualTo(List.of("A=1 B=2"));
    }

    @Test
    void theLinesThatWereDroppedAreNotSentOnWithTheFields() {
        server.start(new Http1ServerCodec()).receive(wire(LINE + "A: 1~Bad: ^~B: 2~~"));

        try (EmbeddedServer echo = new EmbeddedServer()) {
            echo.start(new Http1ServerCodec()).receive(Messages.get("/"));
            echo.write(new DefaultHttpResponse(
                    HttpVersion.HTTP_1_1, HttpResponseStatus.OK, refusal().fields()));
            assertThat(echo.sent()).contains("\r\nA: 1\r\nB: 2\r\n");
        }
    }

    private RefusalEvent refusal() {
        return (RefusalEvent) server.app.events.get(0);
    }

    private static String salvaged(HttpRequest failed) {
        return text(DecoderFailures.fieldsOf(failed.decoderResult()));
    }

    private static String wire(String input) {
        return input.replace("~", "\r\n").replace('$', '\n').replace('%', '\r').replace('^', '\1');
    }

    private static String text(HttpHeaders fields) {
        return fields.entries().stream()
                .map(field -> field.getKey() + '=' + field.getValue())
                .collect(Collectors.joining(" "));
    }
}
