package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.CHUNKED_POST;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.post;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static io.netty.handler.codec.http.LastHttpContent.EMPTY_LAST_CONTENT;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpChunkedInput;
import io.netty.handler.codec.http.HttpContentCompressor;
import io.netty.handler.codec.http.HttpContentDecompressor;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.cors.CorsConfig;
import io.netty.handler.codec.http.cors.CorsConfigBuilder;
import io.netty.handler.codec.http.cors.CorsHandler;
import io.netty.handler.stream.ChunkedStream;
import io.netty.handler.stream.ChunkedWriteHandler;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StockHandlersTest {
    private static final String TEXT = "compress me ".repeat(100);

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final RecordingApplication app = server.app;

    @Test
    void theAggregatorJoinsChunksAndTrailers() {
        server.start(new Http1ServerCodec(), new HttpObjectAggregator(100));
        app.answerWithTarget();

        server.receive(CHUNKED_POST + "1\r\na\r\n1\r\nb\r\n0\r\nX-Sum: 1\r\n\r\n" + get("/next"));

        assertThat(app.messages).hasOnlyElementsOfType(FullHttpRequest.class);
        assertThat(app.completed).containsExactly("POST / ab [X-Sum=1]", "GET /next");
        assertThat(app.heads.get(0).headers().getInt("content-length")).isEqualTo(2);
        assertThat(app.heads.get(0).headers().contains("transfer-encoding")).isFalse();
    }

    @Test
    void theAggregatorRefusesALargeBodyWhichIsNeverReadAsARequest() {
        server.start(new Http1ServerCodec(), new HttpObjectAggregator(4));

        server.receive(post(get("/smuggled")));

        assertThat(statuses(server.sent())).containsExactly(413);
        assertThat(app.heads).isEmpty();
    }

    @Test
    void theAggregatorDeliversNothingOfAMalformedBody() {
        server.start(new Http1ServerCodec(), new HttpObjectAggregator(100));

        server.receive(CHUNKED_POST + "1\r\na\r\nzz\r\n");

        assertThat(statuses(server.sent())).containsExactly(400);
        assertThat(app.messages).isEmpty();
    }

    @Test
    void theCompressorHandlesFullAndStreamedResponses() {
        server.start(new Http1ServerCodec(), new HttpContentCompressor());
        server.receive(get("/", "Accept-Encoding: gzip").repeat(2));

        server.write(ok(TEXT));
        String whole = server.sent();
        server.write(head(200), piece(TEXT), last("!"));
        String streamed = server.sent();

        assertThat(List.of(whole, streamed)).allMatch(output -> output.contains("content-encoding: gzip"));
        assertThat(decodedBody(whole)).isEqualTo(TEXT);
        assertThat(decodedBody(streamed)).isEqualTo(TEXT + "!");
    }

    @Test
    void theCompressorSurvivesDeepPipelining() {
        server.start(new Http1ServerCodec(), new HttpContentCompressor());
        app.onComplete((ctx, request) -> ctx.executor().execute(() -> ctx.writeAndFlush(ok(""))));

        server.receive(get("/").repeat(200));

        assertThat(statuses(server.sent())).hasSize(200).containsOnly(200);
    }

    @Test
    void theDecompressorKeepsTheOtherFields() throws IOException {
        server.start(new Http1ServerCodec(), new HttpContentDecompressor());
        String body = gzip(TEXT);

        server.receive(request("POST /", "Content-Encoding: gzip", "Content-Length: " + body.length()) + body);

        assertThat(app.completed).containsExactly("POST / " + TEXT);
        assertThat(app.heads.get(0).headers().names()).containsExactly("Host", "transfer-encoding");
    }

    @Test
    void corsAnswersAPreflightAndMarksTheResponse() {
        CorsConfig cors = CorsConfigBuilder.forOrigin("http://b")
                .allowedRequestMethods(HttpMethod.PUT)
                .build();
        server.start(new Http1ServerCodec(), new CorsHandler(cors));
        app.answerWithTarget();

        server.receive(request("OPTIONS /", "Origin: http://b", "Access-Control-Request-Method: PUT"));
        assertThat(server.sent()).contains("access-control-allow-methods: PUT");
        server.receive(request("PUT /put", "Origin: http://b"));

        assertThat(server.sent())
                .contains("access-control-allow-origin: http://b")
                .endsWith("/put");
        assertThat(app.targets()).containsExactly("/put");
    }

    @Test
    void theChunkedWriteHandlerStreamsHttpContentAndPlainBuffers() {
        server.start(new Http1ServerCodec(), new ChunkedWriteHandler()).receive(get("/").repeat(2));

        server.write(head(200), new HttpChunkedInput(stream(TEXT)));
        assertThat(decodedBody(server.sent())).isEqualTo(TEXT);
        server.write(head(200, "content-length", "" + TEXT.length()), stream(TEXT), EMPTY_LAST_CONTENT);

        assertThat(server.sent()).endsWith("\r\n\r\n" + TEXT);
        assertThat(server.isOpen()).isTrue();
    }

    private static ChunkedStream stream(String text) {
        return new ChunkedStream(new ByteArrayInputStream(Bytes.of(text)), 100);
    }

    private static String decodedBody(String output) {
        EmbeddedChannel client = new EmbeddedChannel(
                new HttpResponseDecoder(), new HttpContentDecompressor(), new HttpObjectAggregator(10_000));
        client.writeInbound(Bytes.buffer(output));
        String body = Bytes.consume(client.<FullHttpResponse>readInbound().content());
        assertThat(client.finishAndReleaseAll()).as("more output").isFalse();
        return body;
    }

    private static String gzip(String text) throws IOException {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(compressed)) {
            out.write(Bytes.of(text));
        }
        return compressed.toString(ISO_8859_1);
    }
}
