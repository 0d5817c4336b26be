package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.EXPECTING_POST;
import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.post;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpExpectationFailedEvent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** With the preset, a handler and a client see what they see with the stock codec. */
class StockCompatibleServerTest {
    private static final Http1Config PRESET = Http1Config.stockCompatible();
    private static final String CONNECT = "CONNECT a:1 HTTP/1.1\r\nHost: a:1\r\n\r\n";
    private static final String OLD_GET = "GET / HTTP/1.0\r\n\r\n";

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    static Stream<Named<Consumer<EmbeddedServer>>> scripts() {
        return Stream.of(
                answering("no framing", get("/"), s -> s.write(full(200, "body"), full(200, "more"))),
                answering("an unframed stream", get("/"), s -> s.write(head(200), Bytes.buffer("a"), last("b"))),
                answering("a wrong length", get("/"), s -> s.write(full(200, "long", "content-length", "1"))),
                answering("a length that is none", get("/"), s -> s.write(full(200, "", "content-length", "x"))),
                answering("chunks for HTTP/1.0", OLD_GET, s -> s.write(chunked(), piece("a"), last("b"))),
                answering("1xx for HTTP/1.0", OLD_GET, s -> s.write(full(100, ""), ok("a"))),
                answering("HEAD", request("HEAD /"), s -> s.write(chunked(), last("dropped"))),
                answering("204", get("/"), s -> s.write(full(204, "dropped", "content-length", "7"))),
                answering("205", get("/"), s -> s.write(full(205, "dropped"))),
                answering("close is said", get("/", "Connection: close") + get("/b"), s -> s.write(ok("a"), ok("b"))),
                answering("we say close", get("/"), s -> s.write(full(200, "", "connection", "close"))),
                answering("101 without an offer", get("/"), s -> s.write(full(101, "", "upgrade", "x"))),
                answering("LF after a body", post("ok") + "\n", s -> s.receive(get("/b"))),
                answering("TLS within HTTP", get("/", "Connection: upgrade", "Upgrade: TLS/1.2"), s -> {
                    s.write(full(101, "", "upgrade", "TLS/1.2, HTTP/1.1"), ok("a"));
                    s.receive(get("/b"));
                    s.write(ok("b"));
                }),
                answering("a length for CONNECT", CONNECT, s -> s.write(ok(""))),
                answering("no Host", "GET / HTTP/1.1\r\n\r\n", s -> {}),
                answering("128 requests", get("/").repeat(128), s -> {}),
                answering("behind an offer", get("/", "Upgrade: x") + get("/b"), s -> {}),
                answering("a refused CONNECT", CONNECT + get("/b"), s -> s.write(full(407, ""), ok("b"))),
                answering("HTTP inside CONNECT", CONNECT, s -> {
                    s.write(full(200, ""));
                    s.receive(get("/inside"));
                    s.write(ok("a"));
                }),
                answering("an early answer", request("POST /", "Content-Length: 2"), s -> {
                    s.write(full(403, ""));
                    s.receive("ok" + get("/b"));
                }),
                answering("a body that passes by", get("/a") + get("/b"), s -> {
                    s.write(head(200, "content-length", "2"));
                    s.channel.pipeline().firstContext().write(Bytes.buffer("ok"));
                    s.write(last(""), ok("b"));
                }),
                answering("a failed expectation", EXPECTING_POST, s -> {
                    s.channel.pipeline().fireUserEventTriggered(HttpExpectationFailedEvent.INSTANCE);
                    s.write(full(413, ""));
                    s.receive(get("/b"));
                }),
                answering("a half-close", get("/"), s -> {
                    s.write(ok(""));
                    halfClose(s);
                }),
                answering("the end in a start line", "GET /", StockCompatibleServerTest::halfClose),
                answering("the end in the fields", "GET / HTTP/1.1\r\nA: b\r\n", StockCompatibleServerTest::halfClose),
                answering(
                        "a close in the fields",
                        "GET / HTTP/1.1\r\nA: b\r\n",
                        s -> s.channel.pipeline().firstContext().close()),
                answering("the end in a body", post("ok").replace("ok", "o"), StockCompatibleServerTest::halfClose));
    }

    @ParameterizedTest
    @MethodSource("scripts")
    void itMatchesTheStockCodec(Consumer<EmbeddedServer> script) {
        List<Object> stock = outcome(script, new HttpServerCodec());

        assertThat(outcome(script, new Http1ServerCodec(PRESET))).isEqualTo(stock);
        assertThat(outcome(script, new Http1ResponseEncoder(), new Http1RequestDecoder(PRESET)))
                .isEqualTo(stock);
    }

    @Test
    void ambiguousFramingIsStillNoGoodMessage() {
        server.start(new Http1ServerCodec(PRESET));

        server.receive(request("POST /", "Content-Length: 5", "Transfer-Encoding: chunked") + "0\r\n\r\n" + get("/b"));

        assertThat(server.app.heads)
                .singleElement()
                .matches(head -> head.decoderResult().isFailure());
    }

    @Test
    void ambiguousFramingThatIsToleratedStillEndsTheConnection() {
        server.start(PRESET.toBuilder().requestLeniencies(Leniency.TRANSFER_ENCODING_WITH_CONTENT_LENGTH));
        server.receive(request("POST /", "Content-Length: 5", "Transfer-Encoding: chunked") + "0\r\n\r\n" + get("/b"));

        server.write(ok(""));

        assertThat(server.app.heads).hasSize(1);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aLineBreakInAFieldIsStillNotSent() {
        HttpHeaders unchecked =
                DefaultHttpHeadersFactory.headersFactory().withValidation(false).newHeaders();
        server.start(new Http1ServerCodec(PRESET)).receive(get("/"));

        server.write(
                new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, unchecked.add("a", "\r\nb: c")));

        assertThat(server.sent())
                .startsWith("HTTP/1.1 500")
                .contains("content-length")
                .doesNotContain("b: c");
    }

    @Test
    void aBodyThatComesDespiteAFailedExpectationIsNoRequest() {
        String smuggled = get("/smuggled");
        server.start(new Http1ServerCodec(PRESET));
        server.app.onHead((ctx, head) -> ctx.pipeline().fireUserEventTriggered(HttpExpectationFailedEvent.INSTANCE));

        server.receive(request("POST /", "Expect: 100-continue", "Content-Length: " + smuggled.length()) + smuggled);

        assertThat(server.app.targets()).containsExactly("/");
    }

    @Test
    void theRequestPastTheDepthWaits() {
        server.start(new Http1ServerCodec(PRESET)).receive(get("/").repeat(129));
        assertThat(server.app.heads).hasSize(128);
        server.write(ok(""));
        assertThat(server.app.heads).hasSize(129);
    }

    @Test
    void halvesHaveNoDepthAndStillPairTheLatestRequests() {
        server.start(new Http1ResponseEncoder(), new Http1RequestDecoder(PRESET));

        server.receive(get("/").repeat(299) + request("HEAD /"));
        assertThat(server.app.heads).hasSize(300);

        for (int answered = 0; answered < 299; answered++) {
            server.write(ok("body"));
            assertThat(server.sent()).endsWith("body");
        }
        server.write(ok("body"));
        assertThat(server.sent()).endsWith("\r\n\r\n");
    }

    @Test
    void halvesKeepADepthThatTheUserChose() {
        Http1Config shallow = PRESET.toBuilder().maxPipelinedRequests(4).build();
        server.start(new Http1ResponseEncoder(), new Http1RequestDecoder(shallow));
        server.receive(get("/").repeat(10));

        assertThat(server.app.heads).hasSize(4);
    }

    @Test
    void keepAliveCanStillBeTurnedOff() {
        Http1ServerCodec codec = new Http1ServerCodec(PRESET);
        server.start(codec).receive(get("/"));

        codec.disableKeepAlive();
        server.write(ok(""));

        assertThat(server.sent()).contains("connection: close");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void bytesBehindAnOfferWaitForALateReplacement() {
        server.start(new Http1ServerCodec(PRESET)).receive(get("/", "Connection: upgrade", "Upgrade: x") + "early");
        server.write(full(101, "", "upgrade", "x"));
        server.channel.runPendingTasks();
        List<Integer> lengths = new ArrayList<>();

        server.channel.pipeline().replace(Http1ServerCodec.class, null, new SimpleChannelInboundHandler<ByteBuf>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, ByteBuf bytes) {
                lengths.add(bytes.readableBytes());
            }
        });

        assertThat(lengths).containsExactly("early".length());
    }

    @Test
    void aHandshakerStillFindsTheCodecAfterInputBehindTheOffer() {
        server.start(new Http1ServerCodec(PRESET));

        server.receive(get("/", "Connection: upgrade", "Upgrade: websocket") + "\1\n");

        assertThat(server.channel.pipeline().get(HttpRequestDecoder.class)).isNotNull();
    }

    @Test
    void singleDecodeDeliversTheRestAtAClose() {
        Http1RequestDecoder decoder = new Http1RequestDecoder(PRESET);
        decoder.setSingleDecode(true);
        server.start(decoder).receive(get("/a") + get("/b"));

        server.channel.close();

        assertThat(server.app.targets()).containsExactly("/a", "/b");
    }

    @Test
    void aLoneEncoderTakesAHeadAfterASwitch() {
        server.start(new Http1ResponseEncoder(PRESET));

        server.write(full(101, ""), ok(""));

        assertThat(statuses(server.sent())).containsExactly(101, 200);
    }

    @Test
    void aResetGoesOnAfterAFailure() {
        Http1RequestDecoder decoder = new Http1RequestDecoder(PRESET);
        server.start(decoder).receive("bad\r\n");
        server.receive(get("/dropped"));

        decoder.reset();
        server.receive(get("/next"));

        assertThat(server.app.targets()).containsExactly("/bad-request", "/next");
    }

    @Test
    void singleDecodeTakesOneStepForEachRead() {
        Http1RequestDecoder decoder = new Http1RequestDecoder();
        decoder.setSingleDecode(true);
        server.start(decoder).receive(get("/a") + get("/b") + get("/c") + get("/d"));
        assertThat(server.app.targets()).containsExactly("/a");

        server.receive("");
        assertThat(server.app.targets()).containsExactly("/a", "/b");

        halfClose(server);
        assertThat(server.app.heads).hasSize(4);
    }

    @Test
    void aStrictServerCanGoOnInHttpAfterConnect() {
        server.start(Http1Config.builder().parseRequestsAfterConnect(true));
        server.receive("CONNECT a:1 HTTP/1.0\r\n\r\n" + get("/inside"));

        server.write(full(200, ""));
        assertThat(server.sent()).isEqualTo("HTTP/1.1 200 OK\r\n\r\n");
        server.write(ok(""));

        assertThat(server.app.completed).endsWith("GET /inside");
        assertThat(statuses(server.sent())).containsExactly(200);
        assertThat(server.isOpen()).isTrue();
    }

    private static List<Object> outcome(Consumer<EmbeddedServer> script, ChannelHandler... codec) {
        try (EmbeddedServer fresh = new EmbeddedServer().start(codec)) {
            script.accept(fresh);
            String sent = fresh.sent();
            List<String> messages = fresh.app.messages.stream()
                    .map(message -> message.getClass().getSimpleName() + ' ' + failureOf((HttpObject) message))
                    .toList();
            return List.of(sent, messages, fresh.app.completed, fresh.app.errors, fresh.isOpen());
        }
    }

    private static Class<?> failureOf(HttpObject message) {
        Throwable cause = message.decoderResult().cause();
        return cause == null ? null : cause.getClass();
    }

    private static Named<Consumer<EmbeddedServer>> answering(String name, String input, Consumer<EmbeddedServer> then) {
        return named(name, server -> {
            server.receive(input);
            then.accept(server);
        });
    }

    private static Object chunked() {
        return head(200, "transfer-encoding", "chunked");
    }

    private static void halfClose(EmbeddedServer server) {
        server.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
    }
}
