package dev.tautwire.netty;

import static dev.tautwire.netty.ConnectionPhase.IDLE;
import static dev.tautwire.netty.ConnectionPhase.READING_BODY;
import static dev.tautwire.netty.ConnectionPhase.READING_HEAD;
import static dev.tautwire.netty.ConnectionPhase.RESPONDING;
import static dev.tautwire.netty.ConnectionPhase.SWITCHED;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Violation;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What a handler may ask of the server codec, and tell it. */
class CodecControlTest {
    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final Http1ServerCodec codec =
            new Http1ServerCodec(Http1Config.builder().maxPipelinedRequests(2).build());

    @Test
    void thePhaseFollowsAnExchange() {
        assertThat(codec.phase()).isEqualTo(IDLE);
        server.start(codec);
        assertThat(phaseAfter("\r\n")).isEqualTo(IDLE);
        assertThat(phaseAfter("P")).isEqualTo(READING_HEAD);
        assertThat(phaseAfter("UT / HTTP/1.1\r\nHost: a\r\nContent-Length: 1\r\nExpect: 100-continue\r\n\r\n"))
                .isEqualTo(RESPONDING);
        server.write(head(100));
        assertThat(codec.phase()).isEqualTo(READING_BODY);
        assertThat(phaseAfter("x")).isEqualTo(RESPONDING);
        server.write(ok(""));
        assertThat(codec.phase()).isEqualTo(IDLE);
    }

    @Test
    void aHeldHeadIsNotWaitedFor() {
        server.start(codec);
        assertThat(phaseAfter(get("/a") + get("/b") + "GET /")).isEqualTo(RESPONDING);
        server.write(ok(""));
        assertThat(codec.phase()).isEqualTo(READING_HEAD);
    }

    @Test
    void aSwitchedConnectionCannotBeRefused() {
        server.start(codec).receive(get("/", "Connection: upgrade", "Upgrade: other"));
        server.write(head(101));
        assertThat(codec.phase()).isEqualTo(SWITCHED);

        codec.refuse(Violation.HEAD_TIMEOUT);

        assertThat(statuses(server.sent())).containsExactly(101);
        assertThat(server.isOpen()).isTrue();
    }

    @Test
    void priorKnowledgeOfHttp2IsASwitch() {
        server.start(
                new H2cServerHandler(codec, Http2FrameCodecBuilder.forServer().build()));
        assertThat(phaseAfter("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n")).isEqualTo(SWITCHED);
    }

    @Test
    void aRefusalWaitsForItsTurnAndHappensOnce() {
        server.start(codec).receive(get("/a") + "HEAD /b HTTP/1.1\r\nHo");

        codec.refuse(Violation.HEAD_TIMEOUT);
        codec.refuse(Violation.BODY_TIMEOUT);
        assertThat(server.sent()).isEmpty();
        server.write(ok("a"));

        String output = server.sent();
        assertThat(statuses(output)).containsExactly(200, 408);
        assertThat(output).endsWith("\r\n\r\n");
        assertThat(server.app.refusals()).containsExactly(Violation.HEAD_TIMEOUT);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void anIdleConnectionCanBeRefused() {
        server.start(codec);
        codec.refuse(Violation.TOO_MANY_CONNECTIONS);
        assertThat(server.sent()).startsWith("HTTP/1.1 503").endsWith("too many connections\n");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void withoutKeepAliveTheLastResponseOwedSaysClose() {
        server.start(codec).receive(get("/a") + get("/b") + get("/c"));
        codec.disableKeepAlive();

        server.write(ok("a"));
        assertThat(server.sent()).doesNotContain("close");
        server.write(ok("b"));

        assertThat(server.sent()).contains("connection: close");
        assertThat(server.app.targets()).containsExactly("/a", "/b");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aResponseThatPromisedKeepAliveIsFollowedByOneMore() {
        server.start(codec).receive(get("/a"));
        server.write(head(200));
        codec.disableKeepAlive();
        server.write(last("a"));
        assertThat(server.sent()).doesNotContain("close");

        server.receive(get("/b"));
        server.write(ok("b"));

        assertThat(server.sent()).contains("connection: close");
        assertThat(server.isOpen()).isFalse();
    }

    private ConnectionPhase phaseAfter(String input) {
        server.receive(input);
        return codec.phase();
    }
}
