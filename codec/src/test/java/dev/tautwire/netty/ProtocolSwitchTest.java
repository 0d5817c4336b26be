package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.post;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static io.netty.handler.codec.http.LastHttpContent.EMPTY_LAST_CONTENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.Http1Config;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2ServerUpgradeCodec;
import io.netty.handler.codec.http2.Http2SettingsFrame;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Bytes that follow a 101, an accepted CONNECT or the codec's removal reach the next protocol intact. */
class ProtocolSwitchTest {
    private static final String OFFER = get("/", "Connection: Upgrade", "Upgrade: other");
    private static final String CONNECT = "CONNECT a:443 HTTP/1.1\r\nHost: a:443\r\n\r\n";
    private static final String FOREIGN = "\r\n\u0016\u0003\0\u00ff" + get("/not-http");

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final RecordingApplication app = server.app;
    private final Http1ServerCodec codec = new Http1ServerCodec();

    static Stream<Arguments> switches() {
        return Stream.of(Arguments.of(OFFER, 101), Arguments.of(CONNECT, 200));
    }

    @ParameterizedTest
    @MethodSource("switches")
    void anImmediateSwitchHandsOverAtEverySplit(String offer, int status) {
        for (Split split : Split.of(Bytes.of(offer + FOREIGN))) {
            try (EmbeddedServer fresh = new EmbeddedServer().start(new Http1ServerCodec())) {
                fresh.app.onComplete((ctx, request) -> ctx.writeAndFlush(accept(status)));

                fresh.receive(split);

                assertThat(fresh.app.rawBytes()).as("%s", split).isEqualTo(FOREIGN);
                assertThat(fresh.app.heads).hasSize(1);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("switches")
    void bytesWaitForALateSwitchEvenWithDeepPipelining(String offer, int status) {
        server.start(Http1Config.builder().maxPipelinedRequests(8)).receive(offer + FOREIGN);
        assertThat(app.messages).hasSize(2);

        server.write(accept(status));
        assertThat(app.rawBytes()).isEqualTo(FOREIGN);
        server.receive("more");
        server.write(Bytes.buffer("reply"));

        assertThat(app.rawBytes()).isEqualTo(FOREIGN + "more");
        assertThat(server.sent()).endsWith("\r\n\r\nreply").doesNotContainIgnoringCase("content-length");
    }

    @ParameterizedTest
    @MethodSource("switches")
    void theCodecMayBeRemovedOnceTheSwitchIsWritten(String offer, int status) {
        server.start(codec).receive(offer + FOREIGN);

        server.channel
                .writeAndFlush(accept(status))
                .addListener(written -> server.channel.pipeline().remove(codec));
        server.receive("more");

        assertThat(app.rawBytes()).isEqualTo(FOREIGN + "more");
        assertThat(app.errors).isEmpty();
        assertThat(server.channel.pipeline().toMap().values()).containsExactly(app);
    }

    @ParameterizedTest
    @MethodSource("switches")
    void aDeclinedSwitchGoesOnWithHttp(String offer, int unusedStatus) {
        server.start(Http1Config.builder().keepAliveAfterRefusedConnect(true)).receive(offer + get("/next"));

        server.write(full(403, "no"));

        assertThat(app.completed).endsWith("GET /next");
        assertThat(app.raw).isEmpty();
    }

    @Test
    void bytesBehindARefusedConnectAreNeverARequest() {
        server.start(codec).receive(CONNECT + get("/meant-for-the-tunnel"));

        server.write(full(403, "no"));

        assertThat(server.sent()).contains("connection: close");
        assertThat(app.heads).hasSize(1);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void http10CanOpenATunnel() {
        server.start(codec).receive("CONNECT a:443 HTTP/1.0\r\n\r\n" + FOREIGN);

        server.write(accept(200));

        assertThat(server.sent()).isEqualTo("HTTP/1.1 200 OK\r\n\r\n");
        assertThat(app.rawBytes()).isEqualTo(FOREIGN);
        assertThat(server.isOpen()).isTrue();
    }

    @Test
    void aTunnelIsNeverChunked() {
        server.start(codec).receive(CONNECT);

        server.write(head(200, "transfer-encoding", "chunked"), Bytes.buffer("a"), piece("b"), EMPTY_LAST_CONTENT);

        assertThat(server.sent()).isEqualTo("HTTP/1.1 200 OK\r\n\r\nab");
        assertThat(server.isOpen()).isTrue();
    }

    @Test
    void theBodyOfAnOfferIsReadBeforeTheSwitch() {
        server.start(codec);
        app.onHead((ctx, request) -> ctx.writeAndFlush(accept(101)));

        server.receive(
                request("POST /", "Connection: Upgrade", "Upgrade: other", "Content-Length: 2") + "ok" + FOREIGN);

        assertThat(app.completed).containsExactly("POST / ok");
        assertThat(app.rawBytes()).isEqualTo(FOREIGN);
    }

    @Test
    void aSwitchThatWasNotOfferedFails() {
        server.start(codec).receive(get("/"));

        assertThat(server.write(accept(101)).cause()).isInstanceOf(EncoderException.class);
        assertThat(statuses(server.sent())).containsExactly(500);
    }

    @Test
    void removalInsideAReadForwardsTheRestAsOneBuffer() {
        server.start(codec);
        app.onComplete((ctx, request) -> ctx.pipeline().remove(codec));

        server.receive(post("ok") + FOREIGN);

        assertThat(app.completed).containsExactly("POST / ok");
        assertThat(app.raw).containsExactly(FOREIGN);
    }

    @Test
    void removalForwardsHeldRequests() {
        server.start(codec).receive(get("/a") + get("/b"));

        server.channel.pipeline().remove(codec);

        assertThat(app.raw).containsExactly(get("/b"));
    }

    @Test
    void removalForwardsAPartialHead() {
        server.start(codec).receive("GET /par");
        server.receive("tial HTTP/1.1\r\nHo");

        server.channel.pipeline().remove(codec);

        assertThat(app.raw).containsExactly("GET /partial HTTP/1.1\r\nHo");
    }

    @Test
    void theUpgradeHandlerSwitchesToH2c() {
        String preface = Bytes.consume(Http2CodecUtil.connectionPrefaceBuf());
        String emptySettings = "\0\0\0\4\0\0\0\0\0";
        String ping = "\0\0\10\6\0\0\0\0\0pingpong";
        Http2FrameCodec http2 = Http2FrameCodecBuilder.forServer()
                .gracefulShutdownTimeoutMillis(0)
                .build();
        server.start(codec, new HttpServerUpgradeHandler(codec, protocol -> new Http2ServerUpgradeCodec(http2)));

        server.receive(get("/", "Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABk"));
        server.receive(preface + emptySettings + ping);

        assertThat(server.sent()).startsWith("HTTP/1.1 101 ").contains("\0\0\10\6\1\0\0\0\0pingpong");
        assertThat(app.events).hasAtLeastOneElementOfType(HttpServerUpgradeHandler.UpgradeEvent.class);
        assertThat(app.errors).isEmpty();
        assertThat(server.channel.pipeline().toMap().values()).containsExactly(http2, app);
    }

    @Test
    void bytesInTheSameReadReachTheProtocolThatTheUpgradeHandlerInstalls() {
        Http2FrameCodec http2 = Http2FrameCodecBuilder.forServer()
                .gracefulShutdownTimeoutMillis(0)
                .build();
        server.start(codec, new HttpServerUpgradeHandler(codec, protocol -> new Http2ServerUpgradeCodec(http2)));

        server.receive(get("/", "Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABk")
                + Bytes.consume(Http2CodecUtil.connectionPrefaceBuf()) + "\0\0\0\4\0\0\0\0\0");

        assertThat(app.messages).hasAtLeastOneElementOfType(Http2SettingsFrame.class);
        assertThat(app.raw).isEmpty();
    }

    private static FullHttpResponse accept(int status) {
        return status == 101 ? full(101, "", "connection", "upgrade", "upgrade", "other") : full(status, "");
    }
}
