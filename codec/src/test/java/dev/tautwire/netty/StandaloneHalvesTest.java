package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.EXPECTING_POST;
import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Violation;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseEncoder;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StandaloneHalvesTest {
    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final RecordingApplication app = server.app;

    @Test
    void togetherTheyHoldRequestsAndKnowTheMethod() {
        server.start(new Http1ResponseEncoder(), new Http1RequestDecoder());
        server.receive(request("HEAD /a") + get("/b", "Connection: close"));
        assertThat(app.targets()).containsExactly("/a");

        server.write(ok("dropped"));
        server.write(ok("sent"));

        assertThat(server.sent()).doesNotContain("dropped").endsWith("sent");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void theDecoderAloneNeverWaits() {
        server.start(new Http1RequestDecoder());

        server.receive(
                get("/a", "Connection: Upgrade", "Upgrade: other") + EXPECTING_POST + "ok" + get("/").repeat(300));

        assertThat(app.completed).hasSize(302).startsWith("GET /a", "POST / ok");
    }

    @Test
    void theDecoderAloneReportsAFaultAndCloses() {
        server.start(new Http1RequestDecoder()).receive(get("/a") + get("/", "A : b") + get("/c"));

        assertThat(app.targets()).containsExactly("/a");
        assertThat(app.errors)
                .singleElement()
                .satisfies(error -> assertThat(error).hasMessageContaining(Violation.INVALID_FIELD_NAME.reason()));
        assertThat(server.sent()).isEmpty();
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void theDecoderWorksWithTheStockEncoder() {
        server.start(new HttpResponseEncoder(), new Http1RequestDecoder());
        app.answerWithTarget();

        server.receive(get("/a") + get("/b"));

        assertThat(statuses(server.sent())).containsExactly(200, 200);
    }

    @Test
    void theDecoderAloneClosesOnceAFailedExpectationIsAnswered() {
        server.start(new HttpResponseEncoder(), new Http1RequestDecoder(), new HttpObjectAggregator(1));

        server.receive(EXPECTING_POST);

        assertThat(statuses(server.sent())).containsExactly(413);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void theEncoderAloneAssumesAGetOverHttp11() {
        server.start(new Http1ResponseEncoder());

        server.write(full(100, ""), full(200, "a"), head(200), last("b"));

        assertThat(server.sent())
                .isEqualToIgnoringCase("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\ncontent-length: 1\r\n\r\na"
                        + "HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n1\r\nb\r\n0\r\n\r\n");
        assertThat(server.isOpen()).isTrue();
    }

    @Test
    void theEncoderAloneStillValidates() {
        server.start(new Http1ResponseEncoder());

        assertThat(server.write(full(200, "ok", "content-length", "1")).cause()).isInstanceOf(EncoderException.class);
        assertThat(statuses(server.sent())).containsExactly(500);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void theEncoderAloneCanSwitchProtocols() {
        server.start(new Http1ResponseEncoder());

        server.write(full(101, "", "upgrade", "other"), Bytes.buffer("raw"));

        assertThat(server.sent()).isEqualTo("HTTP/1.1 101 Switching Protocols\r\nupgrade: other\r\n\r\nraw");
    }
}
