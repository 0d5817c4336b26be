package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.EXPECTING_POST;
import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.wire.Http1Config;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerExpectContinueHandler;
import io.netty.handler.codec.http.HttpUtil;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExpectContinueTest {
    private static final String CONTINUE = "HTTP/1.1 100 Continue\r\n\r\n";

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final RecordingApplication app = server.app;

    @Test
    void byDefaultTheApplicationDecides() {
        server.start(new Http1ServerCodec()).receive(EXPECTING_POST);
        assertThat(server.sent()).isEmpty();
        assertThat(HttpUtil.is100ContinueExpected(app.heads.get(0))).isTrue();

        server.write(full(100, ""));

        assertContinues();
    }

    @Test
    void aFinalResponseInsteadClosesAndDiscardsWhatFollows() {
        server.start(new Http1ServerCodec());
        app.onHead((ctx, request) -> ctx.writeAndFlush(full(403, "")));

        server.receive(EXPECTING_POST);
        server.receive("ok" + get("/smuggled"));

        assertRefusedWith(403);
    }

    @Test
    void aClientThatDidNotWaitKeepsItsConnection() {
        server.start(new Http1ServerCodec());
        app.answerWithTarget();

        server.receive(EXPECTING_POST + "ok" + get("/next"));

        assertThat(app.completed).containsExactly("POST / ok", "GET /next");
        assertThat(server.isOpen()).isTrue();
    }

    @Test
    void continueImmediatelyAnswersAndRemovesTheField() {
        server.start(Http1Config.builder().continueImmediately(true)).receive(EXPECTING_POST);

        assertThat(app.heads.get(0).headers().contains("expect")).isFalse();
        assertContinues();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void continueImmediatelyWaitsForEarlierResponses(int maxPipelinedRequests) {
        server.start(Http1Config.builder().continueImmediately(true).maxPipelinedRequests(maxPipelinedRequests));
        server.receive(get("/") + EXPECTING_POST);
        assertThat(server.sent()).isEmpty();

        server.write(ok("first"));

        assertThat(server.sent()).endsWith("first" + CONTINUE);
    }

    @Test
    void continueImmediatelyIgnoresHttp10() {
        server.start(Http1Config.builder().continueImmediately(true));

        server.receive("POST / HTTP/1.0\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");

        assertThat(app.heads).hasSize(1);
        assertThat(server.sent()).isEmpty();
    }

    @Test
    void continueImmediatelyDoesNotInviteABodyThatIsTooLarge() {
        server.start(Http1Config.builder().continueImmediately(true).maxBodySize(1));

        server.receive(EXPECTING_POST);

        assertThat(statuses(server.sent())).containsExactly(413);
    }

    @Test
    void theStockHandlerContinues() {
        server.start(new Http1ServerCodec(), new HttpServerExpectContinueHandler())
                .receive(EXPECTING_POST);

        assertContinues();
    }

    @Test
    void theAggregatorContinues() {
        server.start(new Http1ServerCodec(), new HttpObjectAggregator(2)).receive(EXPECTING_POST);

        assertContinues();
    }

    @Test
    void theAggregatorRefusesABodyThatIsTooLarge() {
        server.start(new Http1ServerCodec(), new HttpObjectAggregator(1)).receive(EXPECTING_POST);
        server.receive(get("/smuggled"));

        assertRefusedWith(413);
    }

    @Test
    void theAggregatorRefusesAnUnknownExpectation() {
        server.start(new Http1ServerCodec(), new HttpObjectAggregator(9));

        server.receive(request("POST /", "Expect: magic", "Content-Length: 2"));
        server.receive(get("/smuggled"));

        assertRefusedWith(417);
    }

    private void assertContinues() {
        assertThat(server.sent()).isEqualTo(CONTINUE);
        app.answerWithTarget();
        server.receive("ok" + get("/next"));
        assertThat(app.completed).containsExactly("POST / ok", "GET /next");
        assertThat(statuses(server.sent())).containsExactly(200, 200);
        assertThat(server.isOpen()).isTrue();
    }

    private void assertRefusedWith(int status) {
        String output = server.sent();
        assertThat(statuses(output)).containsExactly(status);
        assertThat(output).containsIgnoringCase("\r\nconnection: close\r\n");
        assertThat(app.targets()).doesNotContain("/smuggled");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void anEmptyUploadIsAnsweredImmediatelyToo() {
        try (EmbeddedServer fresh =
                new EmbeddedServer().start(Http1Config.builder().continueImmediately(true))) {
            fresh.app.answerWithTarget();

            fresh.receive(Messages.request("PUT /", "Content-Length: 0", "Expect: 100-continue"));

            assertThat(Messages.statuses(fresh.sent())).containsExactly(100, 200);
            assertThat(fresh.app.heads.get(0).headers().contains("expect")).isFalse();
            assertThat(fresh.isOpen()).isTrue();
        }
    }
}
