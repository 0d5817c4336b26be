package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.CHUNKED_POST;
import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.ok;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.wire.Http1Config;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The switch that restores the stock codec's way of reporting faults. */
class MalformedDeliveryTest {
    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer()
            .start(Http1Config.builder()
                    .deliverMalformedRequests(true)
                    .maxStartLineLength(32)
                    .maxFieldSectionSize(64));

    private final RecordingApplication app = server.app;

    @Test
    void aBadHeadArrivesFailedAndTheApplicationAnswers() {
        server.receive(get("/", "A : b") + get("/next"));
        assertThat(app.heads)
                .singleElement()
                .matches(request -> request.decoderResult().isFailure());
        assertThat(server.sent()).isEmpty();
        assertThat(server.isOpen()).isTrue();

        assertThat(server.write(full(400, "mine")).isSuccess()).isTrue();

        assertThat(server.sent()).startsWith("HTTP/1.1 400 ").endsWith("mine");
        assertThat(app.heads).hasSize(1);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aBadHeadWaitsForItsTurn() {
        server.receive(get("/a") + "bad\r\n");
        assertThat(app.heads).hasSize(1);

        server.write(ok(""));

        assertThat(app.heads)
                .map(request -> request.decoderResult().isFailure())
                .containsExactly(false, true);
    }

    @Test
    void aBadBodyEndsWithAFailedLastContent() {
        server.receive(CHUNKED_POST + "zz\r\n" + get("/next"));

        assertThat(app.messages).hasExactlyElementsOfTypes(DefaultHttpRequest.class, DefaultLastHttpContent.class);
        assertThat(((HttpObject) app.messages.get(1)).decoderResult().isFailure())
                .isTrue();
        assertThat(server.sent()).isEmpty();

        server.write(full(400, "mine"));

        assertThat(server.sent()).endsWith("mine");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aLongLineHasTheStockCause() {
        server.receive(get("/" + "a".repeat(32)));

        assertThat(app.heads.get(0).decoderResult().cause()).isInstanceOf(TooLongHttpLineException.class);
    }

    @Test
    void largeFieldsHaveTheStockCause() {
        server.receive(get("/", "A: " + "a".repeat(64)));

        assertThat(app.heads.get(0).decoderResult().cause()).isInstanceOf(TooLongHttpHeaderException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET / HTTP/1.0\r\nConnection: keep-alive\r\nbad line\r\n", "GET /\0", "\0"})
    void aClientThatMayNotKnowChunksGetsNone(String malformed) {
        try (EmbeddedServer fresh = new EmbeddedServer()) {
            fresh.start(Http1Config.builder().deliverMalformedRequests(true)).receive(malformed);

            fresh.write(Messages.head(400, "connection", "keep-alive"), Messages.last("no"));

            assertThat(fresh.sent()).isEqualTo("HTTP/1.1 400 Bad Request\r\nconnection: close\r\n\r\nno");
            assertThat(fresh.isOpen()).isFalse();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"HEAD /\0", "HEAD / HTTP/9.9\r\n", "HEAD / HTTP/1.1\r\nbad line\r\n"})
    void aMalformedHeadRequestGetsNoBody(String malformed) {
        try (EmbeddedServer fresh = new EmbeddedServer()) {
            fresh.start(Http1Config.builder().deliverMalformedRequests(true)).receive(malformed);

            fresh.write(Messages.full(400, "no"));

            assertThat(fresh.sent()).startsWith("HTTP/1.1 400").endsWith("\r\n\r\n");
        }
    }
}
