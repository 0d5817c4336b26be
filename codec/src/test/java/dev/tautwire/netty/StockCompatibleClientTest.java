package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.last;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** With the preset, a handler and a server see what they see with the stock codec. */
class StockCompatibleClientTest {
    private static final Http1Config PRESET = Http1Config.stockCompatible();
    private static final String LINE = "HTTP/1.1 200 OK\r\n";
    private static final String OK = LINE + "Content-Length: 2\r\n\r\nok";
    private static final String SWITCH = "HTTP/1.1 101 Switching Protocols\r\n";

    static Stream<Named<Consumer<Transcript>>> scripts() {
        return Stream.of(
                named("no framing", t -> t.write(request("POST /", "body"))),
                named("a wrong length", t -> t.write(request("POST /", "body", "content-length", "1"))),
                named("an unframed stream", t -> t.write(head("POST"), Bytes.buffer("a"), last("b"))),
                named(
                        "after our close",
                        t -> t.write(request("GET /", "", "connection", "close"), request("HEAD /", ""))
                                .receive(OK + LINE + "Content-Length: 2\r\n\r\n" + OK)),
                named(
                        "after the server's close",
                        t -> t.write(get())
                                .receive(LINE + "Connection: close\r\nContent-Length: 0\r\n\r\n")
                                .write(get())
                                .receive(OK)),
                named(
                        "behind an offer",
                        t -> t.write(request("GET /", "", "upgrade", "x"), get())
                                .receive(OK + OK)),
                named("no request", t -> t.receive(OK + OK).write(get()).receive(OK)),
                named(
                        "a surplus response during an upload",
                        t -> t.write(head("POST"))
                                .receive(OK + OK)
                                .write(last("a"), get())
                                .receive(OK)),
                named("101 without an offer", t -> t.write(get()).receive(SWITCH + "Upgrade: x\r\n\r\nraw")),
                named(
                        "101 to HTTP over TLS",
                        t -> t.write(get()).receive(SWITCH + "Upgrade: TLS/1.2, HTTP/1.1\r\n\r\n" + OK)),
                named(
                        "101 of hixie-76",
                        t -> t.receive(SWITCH + "Upgrade: WebSocket\r\nSec-WebSocket-Origin: a\r\n"
                                + "Sec-WebSocket-Location: b\r\n\r\n0123456789abcdefraw")),
                named(
                        "a request in a tunnel",
                        t -> t.write(request("CONNECT a:1", ""))
                                .receive(LINE + "\r\n")
                                .write(get())
                                .receive(OK)),
                named(
                        "a malformed response",
                        t -> t.write(get(), get()).receive(LINE + "bad\r\n\r\n").receive(OK)),
                named(
                        "a half-close",
                        t -> t.write(get())
                                .receive(OK)
                                .fire(ChannelInputShutdownEvent.INSTANCE)
                                .write(get())),
                named("a released buffer", t -> {
                    ByteBuf released = Unpooled.buffer();
                    released.release();
                    t.write(released);
                }),
                ending("nothing", ""),
                ending("a start line", "HTTP/1.1 2"),
                ending("stray bytes", OK + "stray"),
                ending("the fields", LINE + "A: b\r\n"),
                ending("a sized body", LINE + "Content-Length: 2\r\n\r\no"),
                ending("chunks", LINE + "Transfer-Encoding: chunked\r\n\r\n1\r\na\r\n"),
                ending("a body without a length", LINE + "\r\nab"));
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void itMatchesTheStockCodec(Consumer<Transcript> script) {
        List<String> stock = Transcript.of(script, new HttpClientCodec());

        assertThat(Transcript.of(script, new Http1ClientCodec(PRESET))).isEqualTo(stock);
        assertThat(Transcript.of(script, new Http1RequestEncoder(), new Http1ResponseDecoder(PRESET)))
                .isEqualTo(stock);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "HTTP/1.1 2", LINE, LINE + "Content-Length: 2\r\n\r\no", OK})
    void aMissingResponseIsReportedAsByTheStockCodec(String input) {
        Consumer<Transcript> script = t -> t.write(get()).receive(input);
        Http1Config config = PRESET.toBuilder().failOnMissingResponse(true).build();

        assertThat(Transcript.of(script, new Http1ClientCodec(config)))
                .isEqualTo(Transcript.of(script, new HttpClientCodec(new HttpDecoderConfig(), false, true)));
    }

    @Test
    void httpCanGoOnAfterConnect() {
        Consumer<Transcript> script = t -> t.write(request("CONNECT a:1", ""))
                .receive("HTTP/1.0 200 OK\r\n\r\n")
                .write(get())
                .receive(OK);
        List<String> stock = Transcript.of(script, new HttpClientCodec(new HttpDecoderConfig(), true, false));

        for (Http1Config base : List.of(PRESET, Http1Config.defaults())) {
            Http1Config config =
                    base.toBuilder().parseResponsesAfterConnect(true).build();
            assertThat(Transcript.of(script, new Http1ClientCodec(config))).isEqualTo(stock);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"bad\r\n", LINE + "A: b\r\n", LINE + "Content-Length: 9\r\n\r\no"})
    void aResetTakesTheNextInputForAResponse(String before) {
        Consumer<Transcript> script = t -> {
            t.receive(before).handler(HttpResponseDecoder.class).reset();
            t.receive(OK);
        };

        assertThat(Transcript.of(script, new Http1ResponseDecoder(PRESET)))
                .isEqualTo(Transcript.of(script, new HttpResponseDecoder()));
    }

    @Test
    void singleDecodeTakesOneStepForEachReadAndLosesNothingAtTheEnd() {
        Http1ResponseDecoder decoder = new Http1ResponseDecoder();
        decoder.setSingleDecode(true);
        String input = OK + OK + LINE + "\r\nrest";

        List<String> stepwise =
                Transcript.of(t -> assertThat(t.receive(input).lines).hasSize(1), decoder);

        assertThat(stepwise).isEqualTo(Transcript.of(t -> t.receive(input), new HttpResponseDecoder()));
    }

    @Test
    void aConnectionThatWasUsedOutOfTurnIsNotReusable() {
        for (String input : List.of(OK + OK, "bad\r\n", LINE + "Connection: close\r\nContent-Length: 0\r\n\r\n")) {
            Http1ClientCodec codec = new Http1ClientCodec(PRESET);
            try (EmbeddedClient client = new EmbeddedClient(codec)) {
                client.write(get());
                client.receive(input);
                client.write(get());
                client.receive(OK);

                assertThat(codec.isReusable()).as(input).isFalse();
            }
        }
    }

    private static Named<Consumer<Transcript>> ending(String inside, String input) {
        return named("a close inside " + inside, t -> t.write(get()).receive(input));
    }

    private static HttpRequest get() {
        return request("GET /", "");
    }

    private static HttpRequest head(String method) {
        return new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.valueOf(method), "/");
    }

    private static HttpRequest request(String line, String body, String... field) {
        String[] parts = line.split(" ", 2);
        HttpRequest request = new DefaultFullHttpRequest(
                HttpVersion.HTTP_1_1, HttpMethod.valueOf(parts[0]), parts[1], Bytes.buffer(body));
        if (field.length > 0) {
            request.headers().add(field[0], field[1]);
        }
        return request;
    }
}
