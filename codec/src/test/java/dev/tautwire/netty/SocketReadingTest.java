package dev.tautwire.netty;

import static dev.tautwire.netty.LoopbackServer.eventually;
import static dev.tautwire.netty.Messages.CHUNKED_POST;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.post;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelOption;
import io.netty.handler.flow.FlowControlHandler;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** When the codec reads and when it pauses, on real sockets. */
@ParameterizedClass
@EnumSource(LoopbackServer.Io.class)
class SocketReadingTest {
    private static final int FLOOD_COUNT = 500;
    private static final String FLOOD = post("x".repeat(8000)).repeat(FLOOD_COUNT) + get("/end", "Connection: close");
    private static final int READ_AHEAD = Http1Config.defaults().maxReadAhead();
    private static final int LARGEST_READ = 64 * 1024;

    @AutoClose
    private final LoopbackServer server;

    private final RecordingApplication app;

    SocketReadingTest(LoopbackServer.Io io) {
        server = new LoopbackServer(io);
        app = server.app;
    }

    @Test
    void readingPausesBehindAHeldRequestAndResumes() throws IOException {
        floodBehindAnUnansweredRequest();
        assertThat(server.bytesRead).hasValueLessThan(READ_AHEAD + 2 * LARGEST_READ);
        assertThat(app.targets()).containsExactly("/slow");

        answerEverything();

        assertThat(statuses(server.readToEnd())).hasSize(FLOOD_COUNT + 2).containsOnly(200);
    }

    @Test
    void readsThatTheApplicationAsksForDoNotPassTheBound() throws IOException {
        floodBehindAnUnansweredRequest();

        for (int i = 0; i < 5; i++) {
            server.channel().read();
            server.channel().config().setAutoRead(false).setAutoRead(true);
            server.settle();
        }

        assertThat(server.bytesRead).hasValueLessThan(READ_AHEAD + 2 * LARGEST_READ);
        answerEverything();
        assertThat(server.readToEnd()).endsWith("/end");
    }

    @Test
    void resumingDoesNotTurnOnAutoReadThatTheApplicationTurnedOffMeanwhile() throws IOException {
        floodBehindAnUnansweredRequest();
        server.channel().config().setAutoRead(false);

        answerEverything();
        eventually(() -> app.completed.size() > 1);
        server.settle();

        assertThat(server.channel().config().isAutoRead()).isFalse();
        assertThat(server.bytesRead).hasValueLessThan(READ_AHEAD + 4 * LARGEST_READ);
        server.channel().config().setAutoRead(true);
        assertThat(server.readToEnd()).endsWith("/end");
    }

    @Test
    void aClientThatNeverReadsCannotPileUpResponses() throws IOException {
        String large = "x".repeat(64 * 1024);
        app.onComplete((ctx, request) -> ctx.writeAndFlush(ok(large)));
        server.start(new Http1ServerCodec());

        server.send(get("/").repeat(599) + get("/", "Connection: close"));
        eventually(() -> !server.channel().isWritable());
        server.settle();

        assertThat(server.channel().bytesBeforeWritable()).isLessThan(4L * large.length());
        assertThat(statuses(server.readToEnd())).hasSize(600);
    }

    @Test
    void aDisconnectIsNoticedWhileARequestIsHeldAndDoesNotLoseIt() throws IOException {
        server.start(new Http1ServerCodec());
        server.send(get("/slow") + get("/held"));
        eventually(() -> app.completed.size() == 1);

        server.client.close();

        server.awaitClosed();
        eventually(() -> app.completed.size() == 2);
        assertThat(app.targets()).containsExactly("/slow", "/held");
    }

    @Test
    void withoutAutoReadNothingIsReadUnasked() throws IOException {
        app.answerWithTarget();
        server.with(ChannelOption.AUTO_READ, false).start(new Http1ServerCodec());
        server.send(get("/a"));
        server.channel().read();
        server.readThrough("/a");

        server.send(get("/b"));
        server.settle();

        assertThat(app.targets()).containsExactly("/a");
        server.channel().read();
        assertThat(server.readThrough("/b")).startsWith("HTTP/1.1 200 ");
    }

    @Test
    void withoutAutoReadOneReadYieldsAMessageHoweverTheHeadArrives() throws IOException {
        server.with(ChannelOption.AUTO_READ, false).start(new Http1ServerCodec());
        server.channel().read();

        server.send("GET / HTTP/1.1\r\n");
        eventually(() -> server.bytesRead.get() > 0);
        server.send("Host: a\r\n\r\n");

        eventually(() -> app.completed.equals(List.of("GET /")));
    }

    @Test
    void aReadThatMetAHeldRequestIsStillOwed() throws IOException {
        server.with(ChannelOption.AUTO_READ, false).start(new Http1ServerCodec());
        server.send(get("/a"));
        server.channel().read();
        eventually(() -> app.completed.size() == 1);
        server.channel().read();
        server.send("GET /b HTTP/1.1\r\n");
        server.settle();

        server.channel().writeAndFlush(ok(""));
        server.send("Host: a\r\n\r\n");

        eventually(() -> app.completed.contains("GET /b"));
    }

    @Test
    void turningOffAutoReadStopsAnUpload() throws IOException {
        String body = "x".repeat(2 << 20);
        app.onHead((ctx, request) -> ctx.channel().config().setAutoRead(false));
        app.answerWithTarget();
        server.start(new Http1ServerCodec());
        LoopbackServer.sendInBackground(server.client, post(body));
        eventually(() -> app.heads.size() == 1);
        server.settle();
        assertThat(server.bytesRead).hasValueLessThan(2 * LARGEST_READ);

        server.channel().config().setAutoRead(true);

        assertThat(server.readThrough("\r\n\r\n")).startsWith("HTTP/1.1 200 ");
    }

    @Test
    void flowControlHandlerDeliversOneMessageForEachRead() throws IOException {
        app.answerWithTarget();
        server.with(ChannelOption.AUTO_READ, false).start(new Http1ServerCodec(), new FlowControlHandler());
        server.send(CHUNKED_POST + "1\r\na\r\n1\r\nb\r\n0\r\n\r\n" + get("/next"));

        for (int reads = 1; reads <= 6; reads++) {
            int expected = reads;
            server.channel().read();
            eventually(() -> app.messages.size() >= expected);
            server.settle();
            assertThat(app.messages).hasSize(expected);
        }

        assertThat(statuses(server.readThrough("/next"))).containsExactly(200, 200);
    }

    @Test
    void removingAPausedCodecResumesReading() throws IOException {
        floodBehindAnUnansweredRequest();

        server.channel().pipeline().remove(Http1ServerCodec.class);

        eventually(() -> app.rawBytes().length() == FLOOD.length());
        assertThat(app.rawBytes().equals(FLOOD)).isTrue();
    }

    private void floodBehindAnUnansweredRequest() throws IOException {
        server.start(new Http1ServerCodec());
        LoopbackServer.sendInBackground(server.client, get("/slow") + FLOOD);
        eventually(() -> server.bytesRead.get() >= READ_AHEAD);
        server.settle();
    }

    private void answerEverything() {
        app.answerWithTarget();
        server.channel().writeAndFlush(ok(""));
    }
}
