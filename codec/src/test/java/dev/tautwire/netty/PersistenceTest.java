package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.request;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.codec.http.HttpVersion;
import java.util.Locale;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When a connection is used again. Every test also runs behind the stock handler, which must stay harmless. */
@ParameterizedClass(name = "with HttpServerKeepAliveHandler: {0}")
@ValueSource(booleans = {false, true})
class PersistenceTest {
    private static final String KEEP_ALIVE_10 = "GET / HTTP/1.0\r\nConnection: keep-alive\r\n\r\n";

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    PersistenceTest(boolean withStockHandler) {
        server.start(
                new Http1ServerCodec(),
                withStockHandler ? new HttpServerKeepAliveHandler() : new ChannelInboundHandlerAdapter());
    }

    @Test
    void http11StaysOpen() {
        server.app.answerWithTarget();

        server.receive(get("/a") + get("/b", "Connection: closed, x-close"));

        assertThat(server.sent()).endsWith("/b").doesNotContainIgnoringCase("connection");
        assertThat(server.isOpen()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"Connection: close", "Connection: TE, Close", "Connection: keep-alive\r\nConnection: close"})
    void aRequestCanAskForClose(String field) {
        server.receive(get("/a", field) + get("/b"));
        server.write(head(200, "content-length", "2"), piece("o"));
        assertThat(server.isOpen()).isTrue();

        assertThat(server.write(last("k")).isSuccess()).isTrue();

        assertClosedAfter("ok");
    }

    @Test
    void aResponseCanAskForClose() {
        server.receive(get("/a") + get("/b"));

        server.write(full(200, "ok", "connection", "close"));

        assertClosedAfter("ok");
    }

    @Test
    void aResponseCannotOverruleARequestForClose() {
        server.receive(get("/a", "Connection: close"));

        server.write(full(200, "ok", "connection", "keep-alive"));

        assertClosedAfter("ok");
    }

    @Test
    void closingWaitsForTheFlush() {
        server.receive(get("/a", "Connection: close"));
        server.channel.write(ok("ok"));

        server.channel.flush();

        assertClosedAfter("ok");
    }

    @Test
    void http10ClosesByDefault() {
        server.app.answerWithTarget();

        server.receive("GET /a HTTP/1.0\r\n\r\nGET /b HTTP/1.0\r\n\r\n");

        assertThat(server.sent()).endsWith("/a");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void http10IsToldWhenItsConnectionIsKept() {
        server.receive(KEEP_ALIVE_10);

        server.write(ok("ok"));

        assertThat(server.sent()).containsIgnoringCase("\r\nconnection: keep-alive\r\n");
        assertThat(server.isOpen()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"x-other", "transfer-encoding"})
    void http10IsNeverSentChunks(String name) {
        server.receive(KEEP_ALIVE_10);

        server.write(head(200, name, "chunked"), piece("a"), last("b"));

        assertThat(server.sent())
                .endsWith("\r\n\r\nab")
                .doesNotContainIgnoringCase("transfer-encoding")
                .doesNotContainIgnoringCase("keep-alive");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void anEarlyResponseKeepsTheConnectionOnceTheBodyHasArrived() {
        server.receive(request("POST /a", "Content-Length: 4") + "ab");
        server.write(ok(""));

        server.receive("cd" + get("/b"));

        assertThat(server.app.completed).containsExactly("POST /a abcd", "GET /b");
    }

    private void assertClosedAfter(String body) {
        assertThat(server.sent().toLowerCase(Locale.ROOT))
                .containsOnlyOnce("\r\nconnection: close\r\n")
                .doesNotContain("keep-alive")
                .endsWith(body);
        assertThat(server.app.targets()).containsExactly("/a");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void anHttp10ResponseWithoutConnectionMeansClose() {
        try (EmbeddedServer fresh = new EmbeddedServer().start(new Http1ServerCodec())) {
            fresh.receive("GET / HTTP/1.0\r\nConnection: keep-alive\r\n\r\n");

            fresh.write(Messages.ok("").setProtocolVersion(HttpVersion.HTTP_1_0));

            assertThat(fresh.sent()).contains("connection: close").doesNotContain("keep-alive");
            assertThat(fresh.isOpen()).isFalse();
        }
    }
}
