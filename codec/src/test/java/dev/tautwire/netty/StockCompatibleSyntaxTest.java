package dev.tautwire.netty;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.NettyFeature;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** With the preset, irregular and malformed messages are read and written as the stock codec does it. */
class StockCompatibleSyntaxTest {
    private static final Http1Config PRESET = Http1Config.stockCompatible();
    private static final String CHUNKED = "Transfer-Encoding: chunked\r\n\r\n";
    private static final String LONG = "a".repeat(9000);

    /** What may follow a start line in either direction. */
    private static Stream<String> afterStartLine() {
        return Stream.of(
                "A: b\r\n c\r\nContent-Length: 1\r\n\r\nx",
                "A: b\n\r\n",
                "A: b\rc\r\n\r\n",
                "A: \1\r\n\r\n",
                " A: b\r\n\r\n",
                "no colon\r\n\r\n",
                "Cache Control: none\r\n\r\n",
                "A: " + LONG + "\r\n\r\n",
                "Content-Length: +1\r\n\r\n",
                "Content-Length: 1\r\nContent-Length: 1\r\n\r\n",
                "Content-Length: 1\r\n" + CHUNKED,
                "Transfer-Encoding: chunked, gzip\r\n\r\n",
                "Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
                CHUNKED + "x\r\n",
                CHUNKED + "1 \r\n",
                CHUNKED + "80000000\r\n",
                CHUNKED + "1\n",
                CHUNKED + "1;\r\na\r\n1;b \r\nb\r\n0;c=\"d\" \r\n\r\n",
                CHUNKED + "1;a=\"\r\n",
                CHUNKED + "1;" + LONG + "\r\n",
                CHUNKED + "1\r\nabc",
                CHUNKED + "0\r\nA: b\n",
                CHUNKED + "0\r\nno colon\r\n\r\n",
                CHUNKED + "0\r\nA: " + LONG + "\r\n\r\n",
                CHUNKED + "0\r\nHost: a\r\nContent-Length: 1\r\nConnection: b\r\n\r\n");
    }

    static Stream<String> requests() {
        Stream<String> lines = Stream.of(
                "GET\t/\tHTTP/1.1",
                "GET \f / \13 HTTP/1.1",
                "\r\n  GET / HTTP/1.1",
                "GET / http/1.1",
                "GET / HTTP/1.7",
                "GET / HTTP/0.9",
                "PRI * HTTP/2.0",
                "M-SEARCH * HTTP/1.1",
                "GET index.html HTTP/1.1",
                "GET http://user:word@a.example/ HTTP/1.1",
                "CONNECT a.example HTTP/1.1",
                "GET / HTTP/1",
                "GET / HTTP/1.1 ",
                "GET /",
                " ".repeat(5000),
                "\r\n".repeat(2500),
                "GET / HTTP/1.1\n",
                "\0GET / HTTP/1.1",
                "GET /\1 HTTP/1.1",
                "GET /" + LONG + " HTTP/1.1");
        Stream<String> chunkedIn =
                Stream.of("HTTP/1.0", "HTTP/1.2", "http/1.1").map(version -> "PUT / " + version + "\r\n" + CHUNKED);
        return Stream.of(
                        lines.map(line -> line + "\r\n\r\n"),
                        chunkedIn,
                        afterStartLine().map("PUT / HTTP/1.1\r\n"::concat))
                .flatMap(inputs -> inputs);
    }

    static Stream<String> responses() {
        Stream<String> lines = Stream.of(
                "HTTP/1.1\t200\tOK",
                "  HTTP/1.1  200  OK ",
                "http/1.0 200 OK",
                "HTTP/2.0 200",
                "HTTP/1.1 +20 Odd",
                "HTTP/1.1 099 Odd",
                "HTTP/1.1 1000 Odd",
                "HTTP/1.1 2x0 OK",
                "HTTP/1.1 200 " + LONG,
                "ICY 200 OK",
                "\0HTTP/1.1 200 OK");
        return Stream.concat(
                lines.map(line -> line + "\r\nContent-Length: 1\r\n\r\nx"),
                afterStartLine().map("HTTP/1.1 200 OK\r\n"::concat));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("requests")
    void aRequestIsReadAsByTheStockCodec(String input) {
        NettyFeature.STRICT_DECODER.assume();
        assertThat(Transcript.of(t -> t.receive(input), new Http1ServerCodec(PRESET)))
                .as(input)
                .isEqualTo(Transcript.of(t -> t.receive(input), new HttpServerCodec()));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("responses")
    void aResponseIsReadAsByTheStockCodec(String input) {
        NettyFeature.STRICT_DECODER.assume();
        assertThat(Transcript.of(t -> t.receive(input), new Http1ClientCodec(PRESET)))
                .as(input)
                .isEqualTo(Transcript.of(t -> t.receive(input), new HttpClientCodec()));
    }

    @ParameterizedTest
    @CsvSource({
        "GET, index.html, HTTP/1.1",
        "NOTIFY, *, HTTP/1.1",
        "GET, http://user:word@a.example, HTTP/1.0",
        "CONNECT, http://a.example/, HTTP/1.1",
        "DESCRIBE, rtsp://a.example/b, RTSP/1.0",
        "GET, /, HTTP/2.0"
    })
    void aRequestIsWrittenAsByTheStockEncoder(String method, String target, String version) {
        Consumer<Transcript> script = t ->
                t.write(new DefaultFullHttpRequest(HttpVersion.valueOf(version), HttpMethod.valueOf(method), target));

        assertThat(Transcript.of(script, new Http1RequestEncoder(PRESET)))
                .isEqualTo(Transcript.of(script, new HttpRequestEncoder()));
    }

    @ParameterizedTest
    @CsvSource({"HTTP/1.1, 20", "HTTP/1.0, 1000", "HTTP/2.0, 200"})
    void aResponseIsWrittenAsByTheStockEncoder(String version, int status) {
        Consumer<Transcript> script = t -> {
            FullHttpResponse response = new DefaultFullHttpResponse(
                    HttpVersion.valueOf(version), new HttpResponseStatus(status, "Odd"), Bytes.buffer("a"));
            response.headers().add("transfer-encoding", "chunked");
            response.trailingHeaders().add("host", "b");
            t.write(response);
        };

        assertThat(Transcript.of(script, new Http1ResponseEncoder(PRESET)))
                .isEqualTo(Transcript.of(script, new HttpResponseEncoder()));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aHeadThatIsTooLongHasNoCauseAndKeepsItsFault(boolean stockExceptions) {
        EmbeddedChannel channel = new EmbeddedChannel(new Http1RequestDecoder(
                PRESET.toBuilder().stockExceptions(stockExceptions).build()));

        channel.writeInbound(Bytes.buffer("GET / HTTP/1.1\r\nA: " + LONG));

        Throwable failure = channel.<HttpRequest>readInbound().decoderResult().cause();
        assertThat(failure).isInstanceOf(TooLongHttpHeaderException.class).hasNoCause();
        assertThat(failure.getSuppressed()).singleElement().isInstanceOf(RemoteProtocolException.class);
        channel.finishAndReleaseAll();
    }
}
