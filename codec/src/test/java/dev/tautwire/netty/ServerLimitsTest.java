package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.CHUNKED_POST;
import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.post;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.NettyFeature;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeadersFactory;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Limits and switches, from each kind of configuration. */
class ServerLimitsTest {
    private static final String LINE_OF_20 = "GET /123456 HTTP/1.1\r\nHost: a\r\n\r\n";
    private static final String LINE_OF_21 = "GET /1234567 HTTP/1.1\r\nHost: a\r\n\r\n";
    private static final String FIELDS_OF_12 = get("/", "A: 12");
    private static final String FIELDS_OF_13 = get("/", "A: 123");
    private static final String BOTH_FRAMINGS =
            request("POST /", "Content-Length: 9", "Transfer-Encoding: chunked") + "2\r\nok\r\n0\r\n\r\n";

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final RecordingApplication app = server.app;

    static Stream<Named<Supplier<ChannelHandler>>> smallLimits() {
        Http1Config own = Http1Config.builder()
                .maxStartLineLength(20)
                .maxFieldSectionSize(12)
                .build();
        HttpDecoderConfig stock =
                new HttpDecoderConfig().setMaxInitialLineLength(20).setMaxHeaderSize(12);
        return Stream.of(
                Named.of("Http1Config", () -> new Http1ServerCodec(own)),
                Named.of("HttpDecoderConfig", () -> new Http1ServerCodec(stock)),
                Named.of("three sizes", () -> new Http1ServerCodec(20, 12, 8192)));
    }

    static Stream<Named<ChannelHandler>> piecesOfThree() {
        return Stream.of(
                Named.of(
                        "Http1Config",
                        new Http1ServerCodec(
                                Http1Config.builder().maxPieceSize(3).build())),
                Named.of("HttpDecoderConfig", new Http1ServerCodec(new HttpDecoderConfig().setMaxChunkSize(3))),
                Named.of("three sizes", new Http1ServerCodec(4096, 8192, 3)));
    }

    @ParameterizedTest
    @MethodSource("smallLimits")
    void headLimitsAreExact(Supplier<ChannelHandler> codec) {
        assertStatusAtEverySplit(codec, LINE_OF_20, 200);
        assertStatusAtEverySplit(codec, LINE_OF_21, 414);
        assertStatusAtEverySplit(codec, FIELDS_OF_12, 200);
        assertStatusAtEverySplit(codec, FIELDS_OF_13, 431);
    }

    @ParameterizedTest
    @MethodSource("piecesOfThree")
    void piecesAreBounded(ChannelHandler codec) {
        app.answerWithTarget();

        server.start(codec).receive(post("1234567") + CHUNKED_POST + "4\r\nabcd\r\n0\r\n\r\n");

        assertThat(app.pieces).containsExactly("123", "456", "7", "abc", "d");
    }

    @Test
    void theBodyLimitIsExactAndCountsEachRequestAnew() {
        Supplier<ChannelHandler> codec =
                () -> new Http1ServerCodec(Http1Config.builder().maxBodySize(3).build());
        String chunksOfThree = CHUNKED_POST + "2\r\nab\r\n1\r\nc\r\n0\r\n\r\n";

        assertStatusAtEverySplit(codec, post("abc") + chunksOfThree + chunksOfThree, 200, 200, 200);
        assertStatusAtEverySplit(codec, request("POST /", "Content-Length: 4"), 413);
        assertStatusAtEverySplit(codec, CHUNKED_POST + "2\r\nab\r\n2\r\ncd\r\n0\r\n\r\n", 413);
    }

    @Test
    void hostValidationCanBeTurnedOff() {
        server.start(Http1Config.builder().validateHost(false)).receive("GET / HTTP/1.1\r\n\r\n");

        assertThat(app.completed).containsExactly("GET /");
    }

    @Test
    void aLeniencyIsReportedOnlyWhenItIsNeeded() {
        app.answerWithTarget();

        server.start(Http1Config.builder().requestLeniencies(Leniency.FOLDED_LINES, Leniency.BLANKS_AFTER_CHUNK_SIZE));
        server.receive(get("/", "A: b", " c") + get("/") + CHUNKED_POST + "0 \r\n\r\n");

        assertThat(app.heads.get(0).headers().get("a")).isEqualTo("b c");
        assertThat(app.events).containsExactly(Leniency.FOLDED_LINES, Leniency.BLANKS_AFTER_CHUNK_SIZE);
    }

    @Test
    void methodsCanBeRestricted() {
        app.answerWithTarget();

        server.start(Http1Config.builder().acceptedMethods(List.of("GET"))).receive(get("/") + post("a"));

        assertThat(statuses(server.sent())).containsExactly(200, 501);
    }

    @Test
    void theDateFieldIsAddedWhereItIsMissing() {
        server.start(Http1Config.builder().dateField(true)).receive(get("/").repeat(2));
        FullHttpResponse undated = ok("");

        server.write(full(103, ""));
        assertThat(server.sent()).doesNotContainIgnoringCase("date");
        server.write(undated);
        assertThat(server.sent())
                .containsPattern(
                        "\r\n[Dd]ate: [A-Z][a-z]{2}, \\d\\d [A-Z][a-z]{2} \\d{4} \\d\\d:\\d\\d:\\d\\d GMT\r\n");
        server.write(full(200, "", "Date", "mine"));
        assertThat(server.sent()).contains("Date: mine").doesNotContain("GMT");
        assertThat(undated.headers().contains("date")).isFalse();
    }

    @Test
    void theStockDefaultsAreAsStrictAsOurs() {
        Supplier<ChannelHandler> codec = () -> new Http1ServerCodec(new HttpDecoderConfig());

        assertStatusAtEverySplit(codec, "GET / HTTP/1.1\nHost: a\n\n", 400);
        assertStatusAtEverySplit(codec, BOTH_FRAMINGS, 400);
        assertStatusAtEverySplit(codec, request("POST /", "Content-Length: 0", "Content-Length: 0"), 400);
    }

    @Test
    void lenientLineParsingAcceptsBareLineFeeds() {
        NettyFeature.STRICT_DECODER.assume();
        Supplier<ChannelHandler> codec =
                () -> new Http1ServerCodec(new HttpDecoderConfig().setStrictLineParsing(false));

        assertStatusAtEverySplit(codec, "GET / HTTP/1.1\nHost: a\n\n", 200);
        assertStatusAtEverySplit(codec, CHUNKED_POST + "2\nok\r\n0\r\n\r\n", 400);
    }

    @Test
    void allowedDuplicateLengthsCollapse() {
        server.start(new Http1ServerCodec(new HttpDecoderConfig().setAllowDuplicateContentLengths(true)));
        app.answerWithTarget();

        server.receive(request("POST /", "Content-Length: 2, 2", "Content-Length: 2") + "ok");
        server.receive(request("POST /", "Content-Length: 2", "Content-Length: 3") + "ok!");

        assertThat(app.heads.get(0).headers().getAll("content-length")).containsExactly("2");
        assertThat(statuses(server.sent())).containsExactly(200, 400);
    }

    @Test
    void withoutRfc9112RulesChunkingWinsAndTheConnectionCloses() {
        NettyFeature.STRICT_DECODER.assume();
        server.start(new Http1ServerCodec(new HttpDecoderConfig().setUseRfc9112TransferEncoding(false)));
        app.answerWithTarget();

        server.receive(BOTH_FRAMINGS + get("/next"));

        assertThat(app.completed).containsExactly("POST / ok");
        assertThat(app.heads.get(0).headers().contains("content-length")).isFalse();
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void chunkingCanBeRefused() {
        server.start(new Http1ServerCodec(new HttpDecoderConfig().setChunkedSupported(false)));

        server.receive(CHUNKED_POST + "0\r\n\r\n");

        assertThat(app.messages).isEmpty();
        assertThat(statuses(server.sent())).containsExactly(501);
    }

    @Test
    void partialChunksCanBeHeldBack() {
        server.start(new Http1ServerCodec(
                new HttpDecoderConfig().setAllowPartialChunks(false).setMaxChunkSize(4)));

        server.receive(Split.inReadsOf(1, Bytes.of(CHUNKED_POST + "3\r\nabc\r\n6\r\n123456\r\n0\r\n\r\n")));

        assertThat(app.pieces).containsExactly("abc", "1234", "56");
    }

    @Test
    void aBodyWithALengthIsNeverHeldBack() {
        server.start(new Http1ServerCodec(new HttpDecoderConfig().setAllowPartialChunks(false)));

        server.receive(request("POST /", "Content-Length: 4") + "ab");

        assertThat(app.pieces).containsExactly("ab");
    }

    @Test
    void customFactoriesMakeTheHeadersAndTrailers() {
        HttpHeadersFactory combining =
                DefaultHttpHeadersFactory.headersFactory().withCombiningHeaders(true);
        server.start(new Http1ServerCodec(
                new HttpDecoderConfig().setHeadersFactory(combining).setTrailersFactory(combining)));

        server.receive(request("POST /", "A: 1", "A: 2", "Transfer-Encoding: chunked") + "0\r\nB: 1\r\nB: 2\r\n\r\n");

        assertThat(app.heads.get(0).headers().get("a")).isEqualTo("1,2");
        assertThat(app.completed).containsExactly("POST / [B=1,2]");
    }

    @Test
    void turningOffHeaderValidationDoesNotLoosenTheParser() {
        Supplier<ChannelHandler> codec = () -> new Http1ServerCodec(new HttpDecoderConfig().setValidateHeaders(false));

        assertStatusAtEverySplit(codec, get("/", "A: b"), 200);
        assertStatusAtEverySplit(codec, get("/", "Content-Length : 0"), 400);
    }

    @Test
    void aBadSizeIsRefusedAtOnce() {
        assertThatIllegalArgumentException().isThrownBy(() -> new Http1ServerCodec(0, 1, 1));
        assertThatIllegalArgumentException().isThrownBy(() -> new Http1ServerCodec(1, -1, 1));
        assertThatIllegalArgumentException().isThrownBy(() -> new Http1ServerCodec(1, 1, 0));
    }

    @Test
    void theLargestSizesDoNotOverflow() {
        int most = Integer.MAX_VALUE;

        assertStatusAtEverySplit(
                () -> new Http1ServerCodec(most, most, most), CHUNKED_POST + "1\r\na\r\n0\r\nA: b\r\n\r\n", 200);
    }

    private static void assertStatusAtEverySplit(Supplier<ChannelHandler> codec, String input, Integer... expected) {
        for (Split split : Split.of(Bytes.of(input))) {
            try (EmbeddedServer fresh = new EmbeddedServer().start(codec.get())) {
                fresh.app.answerWithTarget();
                fresh.receive(split);
                assertThat(statuses(fresh.sent())).as("%s%s", input, split).containsExactly(expected);
            }
        }
    }
}
