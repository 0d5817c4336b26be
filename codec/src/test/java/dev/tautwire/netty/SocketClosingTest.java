package dev.tautwire.netty;

import static dev.tautwire.netty.LoopbackServer.eventually;
import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.post;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lingering close and half-closure, on real sockets. */
@ParameterizedClass
@EnumSource(LoopbackServer.Io.class)
class SocketClosingTest {
    private static final String UPLOAD = "x".repeat(4 << 20);
    private static final Duration NEVER = Duration.ofHours(1);

    @AutoClose
    private final LoopbackServer server;

    private final RecordingApplication app;

    SocketClosingTest(LoopbackServer.Io io) {
        server = new LoopbackServer(io);
        app = server.app;
    }

    @ParameterizedTest(name = "autoRead: {0}")
    @ValueSource(booleans = {true, false})
    void aRefusalReachesAClientThatReadsOnlyAfterItsUpload(boolean autoRead) throws IOException {
        server.with(ChannelOption.AUTO_READ, autoRead)
                .start(Http1Config.builder().maxBodySize(1).lingerTimeout(NEVER));
        server.channel().read();

        server.send(post(UPLOAD));

        assertThat(statuses(server.readToEnd())).containsExactly(413);
        assertThat(server.channel().config().isAutoRead()).isEqualTo(autoRead);
        server.client.close();
        server.awaitClosed();
    }

    @ParameterizedTest(name = "application closes too: {0}")
    @ValueSource(booleans = {false, true})
    void anEarlyFinalResponseSurvivesUnreadInput(boolean applicationCloses) throws IOException {
        app.onHead((ctx, request) -> {
            ChannelFuture written = ctx.writeAndFlush(full(403, "denied", "connection", "close"));
            if (applicationCloses) {
                written.addListener(ChannelFutureListener.CLOSE);
            }
        });
        server.start(Http1Config.builder().lingerTimeout(NEVER));

        server.send(post(UPLOAD));

        assertThat(server.readToEnd()).endsWith("denied");
        assertThat(app.errors).isEmpty();
    }

    @ParameterizedTest(name = "half-closure: {0}")
    @ValueSource(booleans = {true, false})
    void lingeringEndsWhenThePeerCloses(boolean halfClosure) throws IOException {
        server.with(ChannelOption.ALLOW_HALF_CLOSURE, halfClosure)
                .start(Http1Config.builder().lingerTimeout(NEVER));
        server.send("bad\r\n");
        assertThat(statuses(server.readToEnd())).containsExactly(400);
        assertThat(server.channel().isOpen()).isTrue();

        server.client.close();

        server.awaitClosed();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 20})
    void lingeringIsBoundedInTime(int millis) throws IOException {
        server.start(Http1Config.builder().lingerTimeout(Duration.ofMillis(millis)));

        server.send("bad\r\n");

        server.awaitClosed();
        assertThat(statuses(server.readToEnd())).containsExactly(400);
    }

    @Test
    void lingeringIsBoundedInSize() throws IOException {
        server.start(Http1Config.builder().lingerTimeout(NEVER).maxLingerBytes(1000));

        LoopbackServer.sendInBackground(server.client, "bad\r\n" + UPLOAD);

        server.awaitClosed();
        assertThat(server.bytesRead).hasValueLessThan(UPLOAD.length() / 2);
    }

    @Test
    void aLargeLastResponseIsSentWholeBeforeClosing() throws IOException {
        app.onComplete((ctx, request) -> ctx.writeAndFlush(ok(UPLOAD)));
        server.start(new Http1ServerCodec());

        server.send(get("/", "Connection: close") + get("/unread"));

        assertThat(server.readToEnd().endsWith("\r\n\r\n" + UPLOAD)).isTrue();
    }

    @Test
    void completeRequestsAreAnsweredAfterAHalfClose() throws IOException {
        server.with(ChannelOption.ALLOW_HALF_CLOSURE, true).start(new Http1ServerCodec());
        server.send(get("/a") + post("b") + get("/c"));
        server.client.shutdownOutput();
        eventually(() -> ((DuplexChannel) server.channel()).isInputShutdown());
        server.settle();

        app.onComplete((ctx, request) -> ctx.executor().execute(() -> ctx.writeAndFlush(ok(request.uri()))));
        server.channel().writeAndFlush(ok("/a"));

        String output = server.readToEnd();
        assertThat(statuses(output)).containsExactly(200, 200, 200);
        assertThat(output).endsWith("/c");
        assertThat(app.completed).containsExactly("GET /a", "POST / b", "GET /c");
        server.awaitClosed();
    }

    @Test
    void aHalfCloseDoesNotCutOffAResponseThatIsStillBeingSent() throws IOException {
        app.onComplete((ctx, request) -> ctx.writeAndFlush(ok(UPLOAD.repeat(4))));
        server.with(ChannelOption.ALLOW_HALF_CLOSURE, true).start(new Http1ServerCodec());

        server.send(get("/"));
        server.client.shutdownOutput();
        eventually(() -> ((DuplexChannel) server.channel()).isInputShutdown());

        assertThat(server.readToEnd().length()).isGreaterThan(4 * UPLOAD.length());
        server.awaitClosed();
    }

    @ParameterizedTest(name = "autoRead: {0}")
    @ValueSource(booleans = {true, false})
    void largeResponsesMayBeginLongAfterAHalfClose(boolean autoRead) throws IOException {
        String body = UPLOAD.repeat(2) + "end";
        server.with(ChannelOption.ALLOW_HALF_CLOSURE, true).start(new Http1ServerCodec());
        server.send(get("/a") + get("/b"));
        server.channel().config().setAutoRead(autoRead);
        server.client.shutdownOutput();
        eventually(() -> ((DuplexChannel) server.channel().read()).isInputShutdown());

        for (int i = 0; i < 2; i++) {
            server.settle();
            server.channel().read();
            server.channel().writeAndFlush(ok(body));
            server.settle();
            server.readThrough("\r\n\r\n");
            assertThat(server.client.getInputStream().readNBytes(body.length()).length)
                    .isEqualTo(body.length());
        }

        assertThat(server.readToEnd()).isEmpty();
        assertThat(app.errors).isEmpty();
    }

    @Test
    void anIdleConnectionClosesOnAHalfClose() throws IOException {
        server.with(ChannelOption.ALLOW_HALF_CLOSURE, true).start(new Http1ServerCodec());

        server.client.shutdownOutput();

        assertThat(server.readToEnd()).isEmpty();
        server.awaitClosed();
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET / HTTP/1.1\r\nHo", "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 5\r\n\r\nok"})
    void aRequestCutOffByAHalfCloseIsRefusedInItsTurn(String partial) throws IOException {
        app.answerWithTarget();
        server.with(ChannelOption.ALLOW_HALF_CLOSURE, true).start(new Http1ServerCodec());

        server.send(get("/whole") + partial);
        server.client.shutdownOutput();

        assertThat(statuses(server.readToEnd())).containsExactly(200, 400);
        assertThat(app.completed).containsExactly("GET /whole");
        server.awaitClosed();
    }

    @Test
    void aTunnelKeepsItsOwnHalfClosure() throws IOException {
        app.onComplete((ctx, request) -> ctx.writeAndFlush(full(200, "")));
        server.with(ChannelOption.ALLOW_HALF_CLOSURE, true).start(new Http1ServerCodec());
        server.send("CONNECT a:1 HTTP/1.1\r\nHost: a:1\r\n\r\nping");
        server.client.shutdownOutput();
        eventually(() -> app.events.contains(ChannelInputShutdownEvent.INSTANCE));

        server.channel().writeAndFlush(Bytes.buffer("pong"));

        assertThat(server.readThrough("pong")).startsWith("HTTP/1.1 200 ");
        assertThat(app.rawBytes()).isEqualTo("ping");
    }
}
