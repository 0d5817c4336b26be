package dev.tautwire.handler.compress;

import static io.netty.handler.codec.http.HttpHeaderNames.ACCEPT_RANGES;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.ETAG;
import static io.netty.handler.codec.http.HttpHeaderNames.VARY;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_MODIFIED;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_0;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdInputStream;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Conversation;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelFuture;
import io.netty.channel.DefaultFileRegion;
import io.netty.channel.FileRegion;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.ClosedChannelException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResponseCompressorTest {
    private static final String TEXT = "0123456789".repeat(50);

    private final Conversation client = new Conversation()
            .start(
                    new Http1ServerCodec(
                            Http1Config.builder().maxPipelinedRequests(4).build()),
                    new ResponseCompressor());

    @TempDir
    Path directory;

    @AfterEach
    void close() {
        client.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "zstd"})
    void compressesAWholeBodyAndLeavesTheApplicationsHeadAlone(String coding) throws IOException {
        ask(coding);
        FullHttpResponse response = full(TEXT);
        response.headers()
                .setInt(CONTENT_LENGTH, 500)
                .set(ETAG, "\"1\"")
                .set(ACCEPT_RANGES, "bytes")
                .set(VARY, "Origin");
        HttpHeaders before = response.headers().copy();
        String sent = write(response);
        assertThat(sent)
                .contains(
                        "content-encoding: " + coding, "etag: \"1~" + coding + '"', "vary: Origin, Accept-Encoding\r\n")
                .contains("content-length: " + body(sent).length() + "\r\n")
                .doesNotContain("accept-ranges");
        assertThat(decode(coding, body(sent))).isEqualTo(TEXT);
        assertThat(response.headers()).isEqualTo(before);
    }

    @Test
    void passesASmallBodyUntouchedWholeOrStreamed() {
        ask("gzip");
        assertThat(write(full(TEXT.substring(1)))).doesNotContain("vary", "content-encoding");
        ask("gzip");
        assertThat(write(head(CONTENT_LENGTH, "2"), piece("a"), last("b"))).endsWith("\r\n\r\nab");
        ask("gzip");
        assertThat(write(head(), last("ab"))).endsWith("2\r\nab\r\n0\r\n\r\n").doesNotContain("content-encoding");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            200 | content-encoding | br                              | false
            200 | cache-control    | public, No-Transform            | false
            200 | content-type     | Text/Event-Stream;charset=utf-8 | false
            200 | content-type     | image/png                       | false
            200 | content-type     | application/zip                 | false
            200 | content-digest   | sha-256=:AA==:                  | false
            200 | trailer          | Repr-Digest                     | false
            204 | a                | b                               | false
            206 | content-range    | bytes 0-499/900                 | true
            304 | a                | b                               | true
            """)
    void skips(int status, String name, String value, boolean varies) {
        ask("gzip");
        FullHttpResponse response = full(TEXT).setStatus(HttpResponseStatus.valueOf(status));
        response.headers().set(name, value);
        String sent = write(response);
        assertThat(sent).doesNotContain("gzip").endsWith(status == 204 || status == 304 ? "\r\n\r\n" : TEXT);
        assertThat(sent.contains("vary: Accept-Encoding")).isEqualTo(varies);
    }

    @Test
    void variesWhereAnotherRequestWouldBeCompressed() {
        client.send(Conversation.request("GET /"));
        assertThat(write(full(TEXT))).contains("vary: Accept-Encoding").endsWith(TEXT);
        client.send(Conversation.request("HEAD /"));
        assertThat(write(full(TEXT)))
                .contains("vary: Accept-Encoding", "content-length: 500")
                .doesNotContain("gzip");
        client.send("GET / HTTP/1.0\r\nAccept-Encoding: gzip\r\n\r\n");
        assertThat(write(head(), piece(TEXT), last("")))
                .contains("vary: Accept-Encoding")
                .endsWith(TEXT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"*", "origin, accept-encoding"})
    void keepsAVaryThatSuffices(String vary) {
        ask("gzip");
        assertThat(write(head(VARY, vary), last(TEXT))).contains("gzip", "vary: " + vary + "\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\"1\"", "\"1~gzip\"", "\"1~zstd\""})
    void notModifiedHasTheTagThatTheCacheHolds(String tag) {
        client.send(Conversation.request("GET /", "Accept-Encoding: gzip", "If-None-Match: " + tag));
        assertThat(write(head(ETAG, "\"1\"").setStatus(NOT_MODIFIED), last(""))).contains("etag: " + tag + "\r\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            If-Match      | "1~gzip"               | "1"
            If-Match      | "1~zstd", W/"2", "3"   | "1", W/"2", "3"
            If-Match      | "1~gzipped"            | "1~gzipped"
            If-None-Match | W/"1~gzip","2~zstd"    | W/"1","2"
            If-None-Match | unquoted~gzip          | unquoted
            If-Match      | "a~gzip,$1"            | "a~gzip,$1"
            If-Range      | "1~gzip~own"           | "1~gzip"
            If-Range      | "1~gzip"               | "1~gzip"
            """)
    void theApplicationGetsItsOwnTagsBack(String name, String sent, String seen) {
        HttpRequest request = new DefaultHttpRequest(HTTP_1_1, HttpMethod.PUT, "/");
        request.headers().set(name, sent);
        EmbeddedChannel channel = new EmbeddedChannel(new ResponseCompressor());
        channel.writeInbound(request);
        assertThat(channel.<HttpRequest>readInbound().headers().get(name)).isEqualTo(seen);
        channel.finishAndReleaseAll();
    }

    @ParameterizedTest
    @ValueSource(strings = {"\"a~zstd\"", "W/\"a~gzip\"", "\"a~own\"", "\"a~gzip~own\"", "a~gzip"})
    void aTagThatLooksMarkedComesBackAsItWasWritten(String tag) {
        for (String coding : new String[] {"gzip", "identity"}) {
            for (FullHttpResponse response :
                    new FullHttpResponse[] {full(TEXT), full("small"), full("").setStatus(NOT_MODIFIED)}) {
                ask(coding);
                response.headers().set(ETAG, tag);
                String sent = write(response).split("etag: ", -1)[1].split("\r\n", -1)[0];
                theApplicationGetsItsOwnTagsBack("If-Match", sent, tag);
            }
        }
    }

    @Test
    void aWeakTagIsKept() {
        ask("gzip");
        assertThat(write(head(ETAG, "W/\"1\""), last(TEXT))).contains("gzip", "etag: W/\"1\"\r\n");
    }

    @Test
    void headWithTheWholeBodyGetsTheFieldsOfGet() {
        ask("gzip");
        String get = write(full(TEXT));
        askHead();
        assertThat(write(full(TEXT)) + body(get)).isEqualTo(get);
    }

    @Test
    void headWithoutTheWholeBodyLeavesTheLengthOut() {
        FullHttpResponse empty = full("");
        empty.headers().setInt(CONTENT_LENGTH, 500);
        Object[][] responses = {
            {empty}, {head(CONTENT_LENGTH, "500"), last("")}, {head(CONTENT_LENGTH, "500"), piece(TEXT), last("")}
        };
        for (Object[] response : responses) {
            askHead();
            assertThat(write(response))
                    .contains("content-encoding: gzip")
                    .doesNotContain("content-length")
                    .endsWith("\r\n\r\n");
        }
    }

    @Test
    void headOfAFileKeepsItsLength() throws IOException {
        askHead();
        assertThat(write(head(CONTENT_LENGTH, "500"), file(TEXT, 500), last("")))
                .contains("content-length: 500")
                .doesNotContain("gzip");
    }

    @Test
    void aZstdBodyIsOneFrame() throws IOException {
        String large = TEXT.repeat(10_000);
        ask("zstd");
        String whole = body(write(full(large)));
        ask("zstd");
        String streamed = unchunk(body(write(head(), piece(TEXT), piece(""), piece(large), last(TEXT))));

        assertThat(Zstd.findFrameCompressedSize(Bytes.of(whole))).isEqualTo(whole.length());
        assertThat(Zstd.findFrameCompressedSize(Bytes.of(streamed))).isEqualTo(streamed.length());
        assertThat(decode("zstd", whole)).isEqualTo(large);
        assertThat(decode("zstd", streamed)).isEqualTo(TEXT + large + TEXT);
    }

    @Test
    void matchesPipelinedRequestsPastInterimResponses() {
        client.send(Conversation.request("GET /", "Accept-Encoding: *", "Accept-Encoding: zstd;q=0")
                + Conversation.request("GET /")
                + Conversation.request("GET /", "Accept-Encoding: zstd"));
        assertThat(write(full("").setStatus(HttpResponseStatus.EARLY_HINTS), full(TEXT)))
                .containsOnlyOnce("gzip");
        assertThat(write(full(TEXT))).endsWith(TEXT);
        assertThat(write(full(TEXT))).contains("content-encoding: zstd");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "zstd"})
    void eachPieceCanBeDecodedAtOnceAndTrailersFollow(String coding) throws IOException {
        ask(coding);
        String sent = write(head(), piece("first"));
        assertThat(decoder(coding, unchunk(body(sent))).readNBytes(5))
                .asString(ISO_8859_1)
                .isEqualTo("first");
        LastHttpContent end = last("end");
        end.trailingHeaders().set("sum", "1");
        sent += write(Bytes.buffer("raw"), piece(""), end);
        assertThat(decode(coding, unchunk(body(sent)))).isEqualTo("firstrawend");
        assertThat(sent).endsWith("\r\n0\r\nsum: 1\r\n\r\n");
    }

    @Test
    void aStreamedResponseInHttp10KeepsItsLength() {
        ask("gzip");
        assertThat(write(head(CONTENT_LENGTH, "500").setProtocolVersion(HTTP_1_0), piece(TEXT), last("")))
                .startsWith("HTTP/1.0 200")
                .contains("content-length: 500")
                .endsWith(TEXT);
    }

    @Test
    void aWholeResponseKeepsItsTrailers() throws IOException {
        ask("gzip");
        FullHttpResponse response = full(TEXT);
        response.trailingHeaders().set("sum", "1");
        String sent = write(response);
        assertThat(sent).endsWith("sum: 1\r\n\r\n");
        assertThat(decode("gzip", unchunk(body(sent)))).isEqualTo(TEXT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "zstd"})
    void aFlushedHeadIsNotHeldAndMayHaveAnEmptyBody(String coding) throws IOException {
        ask(coding);
        assertThat(write(head())).contains("content-encoding: " + coding);
        String encoded = unchunk(write(LastHttpContent.EMPTY_LAST_CONTENT));
        assertThat(encoded).isNotEmpty();
        assertThat(decode(coding, encoded)).isEmpty();
    }

    @Test
    void aFileWrittenWithItsHeadIsSentAsItIs() throws IOException {
        ask("gzip");
        assertThat(write(head(CONTENT_LENGTH, "500"), file(TEXT, 500), last("")))
                .contains("content-length: 500")
                .endsWith("\r\n\r\n" + TEXT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "zstd"})
    void filesAfterCompressionHasBegunAreCompressedInOrder(String coding) throws IOException {
        ask(coding);
        String large = TEXT.repeat(400);
        FileRegion region = file(large, large.length());
        String sent = write(head(), piece("<"), region, piece("|"), file("", 0), file("two", 3), last(">"));
        assertThat(decode(coding, unchunk(body(sent)))).isEqualTo("<" + large + "|two>");
        assertThat(region.refCnt()).isZero();
    }

    @Test
    void aShortFileLeavesTheResponseUnfinished() throws IOException {
        ask("gzip");
        FileRegion region = file("abc", 4);
        assertThat(write(head(), piece("<"), region, last(">"))).doesNotEndWith("0\r\n\r\n");
        assertThat(client.channel.isOpen()).isFalse();
        assertThat(region.refCnt()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"500", "502"})
    void aWrongLengthIsNotHidden(String declared) {
        ask("gzip");
        write(head(CONTENT_LENGTH, declared), piece(TEXT));
        assertThat(client.channel.writeAndFlush(last("x")).cause()).hasMessageContaining("Content-Length " + declared);
        assertThat(client.received()).isEmpty();
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aWrongLengthOfAWholeBodyIsLeftForTheCodecToRefuse() {
        ask("gzip");
        FullHttpResponse response = full(TEXT);
        response.headers().setInt(CONTENT_LENGTH, 501);
        assertThat(write(response)).startsWith("HTTP/1.1 500");
    }

    @Test
    void closingFailsAWaitingHead() {
        ask("zstd");
        ChannelFuture written = client.channel.write(head());
        client.channel.close();
        assertThat(written.cause()).isInstanceOf(ClosedChannelException.class);
    }

    private void ask(String coding) {
        client.send(Conversation.request("GET /", "Accept-Encoding: " + coding));
    }

    private void askHead() {
        client.send(Conversation.request("HEAD /", "Accept-Encoding: gzip"));
    }

    private String write(Object... messages) {
        // Not through the channel, which would run pending tasks between the writes.
        Stream.of(messages).forEach(client.channel.pipeline()::write);
        client.channel.flush();
        return client.received();
    }

    private FileRegion file(String content, int count) throws IOException {
        return new DefaultFileRegion(
                Files.writeString(Files.createTempFile(directory, "body", ""), content)
                        .toFile(),
                0,
                count);
    }

    private static FullHttpResponse full(String body) {
        return new DefaultFullHttpResponse(HTTP_1_1, OK, Bytes.buffer(body));
    }

    private static HttpResponse head() {
        return new DefaultHttpResponse(HTTP_1_1, OK);
    }

    private static HttpResponse head(CharSequence name, String value) {
        return new DefaultHttpResponse(HTTP_1_1, OK, new DefaultHttpHeaders().set(name, value));
    }

    private static HttpContent piece(String data) {
        return new DefaultHttpContent(Bytes.buffer(data));
    }

    private static LastHttpContent last(String data) {
        return new DefaultLastHttpContent(Bytes.buffer(data));
    }

    private static String body(String response) {
        return response.substring(response.indexOf("\r\n\r\n") + 4);
    }

    private static String unchunk(String chunks) {
        StringBuilder data = new StringBuilder();
        for (int at = 0; at < chunks.length() && !chunks.startsWith("0\r\n", at); ) {
            int start = chunks.indexOf("\r\n", at) + 2;
            int end = start + Integer.parseInt(chunks, at, start - 2, 16);
            data.append(chunks, start, end);
            at = end + 2;
        }
        return data.toString();
    }

    private static String decode(String coding, String encoded) throws IOException {
        try (InputStream in = decoder(coding, encoded)) {
            return Bytes.text(in.readAllBytes());
        }
    }

    private static InputStream decoder(String coding, String encoded) throws IOException {
        InputStream in = new ByteArrayInputStream(Bytes.of(encoded));
        return coding.equals("gzip") ? new GZIPInputStream(in) : new ZstdInputStream(in);
    }
}
