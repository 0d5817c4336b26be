package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpResponseStatus.FORBIDDEN;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.handler.upgrade.H2cUpgrader;
import dev.tautwire.handler.upgrade.WebSocketUpgrader;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.internal.channel.ReadGate;
import dev.tautwire.netty.stream.ChunkedBody;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Conversation;
import dev.tautwire.testing.Warnings;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http2.Http2StreamFrameToHttpObjectCodec;
import io.netty.handler.stream.ChunkedStream;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CallTest {
    private static final String NEXT = Conversation.request("GET /next");
    private static final String EXPECT = "Expect: 100-continue";
    private static final String CHUNKED = "Transfer-Encoding: chunked";
    private static final Route BUFFERED = call -> call.readBody(4, body -> call.respond(OK, "text/plain", body));
    private static final Route ECHO = call -> {
        call.send(new DefaultHttpResponse(HTTP_1_1, OK));
        call.streamBody(piece -> call.send(piece.retain()));
    };

    private final Conversation client = new Conversation();
    private final List<Call> calls = new ArrayList<>();

    @AfterEach
    void close() {
        client.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"Expect: 100-continue, 100-Continue", "Expect: other\r\nExpect: 100-continue"})
    void expectIsAList(String fields) {
        start(BUFFERED);
        assertThat(client.send(Conversation.request("POST /", fields, CHUNKED))).startsWith("HTTP/1.1 100");
    }

    @Test
    void blockingWorkIsSkippedOnceTheClientHasLeft() {
        List<Runnable> queued = new ArrayList<>();
        AtomicInteger runs = new AtomicInteger();
        start(call -> call.blocking(queued::add, same -> runs.incrementAndGet()));
        client.send(post("Content-Length: 0"));
        client.channel.close();
        assertThat(queued).hasSize(1).first().satisfies(Runnable::run);
        assertThat(runs).hasValue(0);
    }

    @Test
    void collectsABodyUpToItsBound() {
        start(BUFFERED);
        assertThat(client.send(post(CHUNKED) + "2\r\nab\r\n2\r\ncd\r\n0\r\n\r\n"))
                .endsWith("\r\n\r\nabcd");
        assertThat(client.send(post(CHUNKED) + "2\r\nab\r\n3\r\ncde\r\n")).startsWith("HTTP/1.1 413");
        assertThat(client.send("1\r\nf\r\n0\r\n\r\n" + NEXT))
                .containsOnlyOnce("HTTP/1.1")
                .endsWith("next");
    }

    @Test
    void continuesOnlyWhenTheBodyIsWanted() {
        start(BUFFERED);
        assertThat(client.send(post(EXPECT, "Content-Length: 2"))).isEqualTo("HTTP/1.1 100 Continue\r\n\r\n");
        assertThat(client.send("ab")).startsWith("HTTP/1.1 200");
        assertThat(client.send(post(EXPECT, "Content-Length: 5")))
                .startsWith("HTTP/1.1 413")
                .contains("connection: close");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void readingPausesWhileTheRouteDecidesOnAnExpectation(boolean wanted) {
        start(calls::add);
        assertThat(client.send(post(EXPECT, "Content-Length: 2"))).isEmpty();
        assertThat(ReadGate.isPaused(client.channel)).isTrue();
        calls.get(0).execute(wanted ? BUFFERED : Call::events);
        assertThat(client.received()).startsWith("HTTP/1.1 100");
        assertThat(ReadGate.isPaused(client.channel)).isFalse();
    }

    @Test
    void echoesPiecesAndTrailersAndPausesWhileTheClientIsBehind() {
        start(ECHO);
        assertThat(client.send(post(EXPECT, CHUNKED))).startsWith("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200");
        client.setWritable(false);
        assertThat(client.send("1\r\na\r\n")).isEqualTo("1\r\na\r\n");
        assertThat(ReadGate.isPaused(client.channel)).isTrue();
        client.setWritable(true);
        assertThat(ReadGate.isPaused(client.channel)).isFalse();
        assertThat(client.send("0\r\nSum: 1\r\n\r\n")).isEqualTo("0\r\nSum: 1\r\n\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "cd"})
    void aBodyWaitsUntilItIsAskedFor(String rest) {
        start(calls::add);
        client.send(post("Content-Length: " + (2 + rest.length())) + "ab");
        assertThat(ReadGate.isPaused(client.channel)).isEqualTo(!rest.isEmpty());
        calls.get(0).execute(BUFFERED);
        String early = client.received();
        assertThat(ReadGate.isPaused(client.channel)).isFalse();
        assertThat(early + client.send(rest + NEXT))
                .contains("\r\n\r\nab" + rest + "HTTP/1.1 200")
                .endsWith("next");
    }

    @Test
    void aWaitingBodyIsDroppedByTheAnswer() {
        start(calls::add);
        client.send(post("Content-Length: 2") + "a");
        calls.get(0).respond(FORBIDDEN, "no");
        assertThat(client.received()).endsWith("no");
        assertThat(ReadGate.isPaused(client.channel)).isFalse();
        assertThatThrownBy(() -> calls.get(0).afterBody(BUFFERED)).isInstanceOf(IllegalStateException.class);
        assertThat(client.send("b" + NEXT)).endsWith("next");
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrder() {
        start(call -> call.schedule(Duration.ofSeconds(1), BUFFERED));
        assertThat(client.send(post("Content-Length: 4") + "slow" + NEXT + NEXT))
                .isEmpty();
        client.channel.advanceTimeBy(1, TimeUnit.SECONDS);
        assertThat(client.received()).containsSubsequence("slow", "next", "next");
        assertThat(ReadGate.isPaused(client.channel)).isFalse();
    }

    @Test
    void aClientThatLeavesEndsTheCallAndItsTimersAndLaterAnswersAreReleased() {
        AtomicInteger ends = new AtomicInteger();
        start(call -> {
            calls.add(call);
            call.schedule(Duration.ofSeconds(1), BUFFERED);
            call.onEnd(ends::incrementAndGet);
        });
        client.send(post("Content-Length: 9") + "held");
        client.channel.pipeline().fireChannelInactive();
        assertThat(ends).hasValue(1);
        assertThat(client.channel.runScheduledPendingTasks()).isEqualTo(-1);
        FullHttpResponse late = new DefaultFullHttpResponse(HTTP_1_1, OK, Bytes.unpooled("late"));
        calls.get(0).send(late);
        assertThat(late.refCnt()).isZero();
        assertThat(client.received()).isEmpty();
    }

    static Stream<Route> failingRoutes() {
        Route failing = call -> {
            throw new AssertionError("secret");
        };
        return Stream.of(
                failing,
                call -> call.execute(failing),
                call -> call.streamBody(piece -> failing.handle(call)),
                call -> call.param("secret"),
                call -> call.send(new DefaultHttpContent(Bytes.buffer("secret"))));
    }

    @ParameterizedTest
    @MethodSource("failingRoutes")
    void aFailureGives500AndTheConnectionGoesOn(Route route) {
        start(route);
        try (Warnings warnings = new Warnings()) {
            assertThat(client.send(post("Content-Length: 2") + "a"))
                    .startsWith("HTTP/1.1 500")
                    .doesNotContain("secret");
            assertThat(warnings.messages()).singleElement().asString().startsWith("The route / failed");
        }
        assertThat(client.send("b" + NEXT)).containsOnlyOnce("HTTP/1.1").endsWith("next");
    }

    @Test
    void aFailureInsideAResponseLeavesItUnfinished() {
        start(call -> {
            ECHO.handle(call);
            throw new StatusException(FORBIDDEN, "too late");
        });
        assertThat(client.send(post() + NEXT)).containsOnlyOnce("HTTP/1.1").containsOnlyOnce("\r\n\r\n");
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aSecondAnswerNeverReachesTheNextRequest() {
        start(calls::add);
        client.send(post() + post());
        calls.get(0).respond(OK, "one");
        assertThat(client.received()).endsWith("one");
        assertThatThrownBy(() -> calls.get(0).respond(OK, "two")).isInstanceOf(IllegalStateException.class);
        assertThat(calls).hasSize(2);
        assertThat(client.received()).isEmpty();
    }

    @Test
    void sendsAChunkedBodyButDoesNotReadItForHead() {
        List<InputStream> sources = new ArrayList<>();
        start(call -> {
            InputStream source = new ByteArrayInputStream(Bytes.of("abc"));
            sources.add(source);
            ChunkedBody body = ChunkedBody.from(new ChunkedStream(source)).trailers(fields -> fields.set("n", 3));
            call.respond(new DefaultHttpResponse(HTTP_1_1, OK), body);
        });
        assertThat(client.send(post() + NEXT))
                .contains("3\r\nabc\r\n0\r\nn: 3\r\n\r\nHTTP/1.1 200")
                .endsWith("next");
        assertThat(client.send(Conversation.request("HEAD /") + NEXT))
                .doesNotContain("abc")
                .endsWith("next");
        assertThat(sources.get(1)).hasContent("abc");
    }

    @Test
    void upgradesOnItsPathOrAnswers426() {
        start(call -> call.upgrade(WebSocketUpgrader.of(() -> new SimpleChannelInboundHandler<WebSocketFrame>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, WebSocketFrame frame) {
                ctx.writeAndFlush(frame.retain());
            }
        })));
        assertThat(client.send(Conversation.request("GET /")))
                .startsWith("HTTP/1.1 426")
                .contains("upgrade: websocket");
        String handshake = Conversation.request(
                "GET /",
                "Connection: upgrade",
                "Upgrade: websocket",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==");
        assertThat(client.send(NEXT + handshake + "\u0081\u0081\0\0\0\0a"))
                .containsSubsequence("next", "HTTP/1.1 101")
                .endsWith("\u0081\1a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET / a b\r\n\r\n", "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n"})
    void refusesWhatTheStockCodecCouldNotParse(String request) {
        client.start(
                new HttpServerCodec(),
                Router.builder().fallback(BUFFERED).build().newHandler());
        assertThat(client.send(request)).startsWith("HTTP/1.1 400").containsOnlyOnce("HTTP/1.1");
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void takesAggregatedRequests() {
        client.start(
                new Http1ServerCodec(),
                new HttpObjectAggregator(9),
                Router.builder().fallback(BUFFERED).build().newHandler());
        assertThat(client.send(post("Content-Length: 2") + "ab")).endsWith("\r\n\r\nab");
    }

    @Test
    void servesTheStreamsOfH2c() {
        Router streams = Router.builder()
                .get("/", call -> call.respond(OK, "over HTTP/2"))
                .build();
        start(call -> call.upgrade(new H2cUpgrader(new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel stream) {
                stream.pipeline().addLast(new Http2StreamFrameToHttpObjectCodec(true), streams.newHandler());
            }
        })));
        String offer = Conversation.request(
                "GET /", "Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABk");
        assertThat(client.send(offer)).startsWith("HTTP/1.1 101").contains("over HTTP/2");
    }

    private void start(Route route) {
        Router router = Router.builder()
                .any("/", route)
                .get("/next", call -> call.respond(OK, "next"))
                .build();
        client.start(
                new Http1ServerCodec(
                        Http1Config.builder().maxPipelinedRequests(4).build()),
                router.newHandler());
    }

    private static String post(String... fields) {
        return Conversation.request("POST /", fields);
    }
}
