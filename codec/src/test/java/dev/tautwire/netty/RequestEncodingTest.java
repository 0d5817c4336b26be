package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.RecordingClient.bodiless;
import static dev.tautwire.netty.RecordingClient.streamed;
import static dev.tautwire.netty.RecordingClient.whole;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestEncodingTest {
    private final Http1ClientCodec codec = new Http1ClientCodec();

    @AutoClose
    private final EmbeddedClient client = new EmbeddedClient(codec);

    @ParameterizedTest
    @CsvSource({"GET, '', ", "DELETE, '', ", "POST, '', 0", "PUT, '', 0", "POST, ok, 2", "GET, ok, 2"})
    void aWholeRequestGainsItsLengthAndNoHost(String method, String body, String length) {
        FullHttpRequest request = whole(method, "/", body);
        client.write(request);

        String field = length == null ? "" : "content-length: " + length + "\r\n";
        assertThat(client.sent()).isEqualTo(method + " / HTTP/1.1\r\n" + field + "\r\n" + body);
        assertThat(request.headers()).isEmpty();
    }

    @Test
    void aStreamedRequestGainsChunks() {
        LastHttpContent end = last("");
        end.trailingHeaders().add("Sum", "1");
        client.write(streamed("POST", "Host", "a"), piece("ab"), piece(""), Bytes.buffer("c"), end);

        String head = "POST / HTTP/1.1\r\nHost: a\r\ntransfer-encoding: chunked\r\n\r\n";
        assertThat(client.sent()).isEqualTo(head + "2\r\nab\r\n1\r\nc\r\n0\r\nSum: 1\r\n\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET", "HEAD", "DELETE", "OPTIONS", "TRACE", "CONNECT"})
    void theseMethodsHaveNoStreamedBodyUnlessTheyDeclareIt(String method) {
        assertRefused(client.write(streamed(method), piece("a")), Violation.BODY_LONGER_THAN_DECLARED);

        assertThat(client.sent()).endsWith(" HTTP/1.1\r\n\r\n");
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aDeclaredBodyIsSentOnAnyOfThem() {
        client.write(streamed("DELETE", "transfer-encoding", "chunked"), last("a"));

        assertThat(client.sent()).endsWith("\r\n\r\n1\r\na\r\n0\r\n\r\n");
    }

    @ParameterizedTest
    @CsvSource({
        "'', /",
        "?q, /?q",
        "http://a, http://a/",
        "http://a?u=/b, http://a/?u=/b",
        "http://a/web/http://b, http://a/web/http://b",
        "http://a/web/http://b?c, http://a/web/http://b?c",
        "http://a?u=http://b, http://a/?u=http://b",
        "http://a/b, http://a/b",
        "/?u=http://a, /?u=http://a",
        "/caf\u00e9, /caf\u00c3\u00a9"
    })
    void theTargetIsSpelledAsTheStockEncoderSpellsIt(String uri, String target) {
        client.write(whole("GET", uri, ""));

        assertThat(client.sent()).isEqualTo("GET " + target + " HTTP/1.1\r\n\r\n");
    }

    @Test
    void aRequestRefusedWholeLeavesTheConnectionUsable() {
        assertRefused(client.write(whole("PUT", "/", "a", "content-length", "2")), Violation.INCOMPLETE_BODY);
        assertRefused(client.write(bodiless("HEAD", "host", "a", "host", "b")), Violation.REPEATED_HOST);
        assertRefused(client.write(whole("GET", "no-slash", "")), Violation.INVALID_TARGET);
        assertThat(client.sent()).isEmpty();
        assertThat(codec.isReusable()).isTrue();

        client.write(bodiless("GET"));
        client.receive("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok");
        assertThat(client.log).containsExactly("200 ok");
    }

    @Test
    void aRequestThatEndsShortClosesTheConnection() {
        assertRefused(client.write(streamed("PUT", "content-length", "2"), last("a")), Violation.INCOMPLETE_BODY);

        assertThat(client.channel.isOpen()).isFalse();
        assertThat(codec.isReusable()).isFalse();
    }

    @Test
    void theListenerOfARefusedWriteMayRemoveTheCodecBeforeTheFlush() {
        ChannelPromise written = client.channel.newPromise();
        written.addListener(refused -> client.channel.pipeline().remove(codec));

        client.channel.writeAndFlush(bodiless("PUT", "content-length", "2"), written);

        assertThat(written.cause()).isInstanceOf(EncoderException.class);
        assertThat(client.channel.pipeline().context(codec)).isNull();
        assertThat(client.log).isEmpty();
    }

    @Test
    void aWriteThatHasBeenCountedCannotBeCancelled() {
        client.write(streamed("PUT", "content-length", "2"));
        client.channel.write(last("ab")).cancel(false);
        client.write(bodiless("GET"));

        assertThat(client.sent()).isEqualTo("PUT / HTTP/1.1\r\ncontent-length: 2\r\n\r\nabGET / HTTP/1.1\r\n\r\n");
    }

    @Test
    void theEncoderAloneNeedsNoResponses() {
        try (EmbeddedClient alone = new EmbeddedClient(new Http1RequestEncoder())) {
            alone.write(bodiless("GET", "upgrade", "x"), whole("PUT", "/", "a"));

            assertThat(alone.sent())
                    .isEqualTo("GET / HTTP/1.1\r\nupgrade: x\r\n\r\nPUT / HTTP/1.1\r\ncontent-length: 1\r\n\r\na");
        }
    }

    private static void assertRefused(ChannelFuture write, Violation kind) {
        assertThat(write.cause())
                .isInstanceOf(EncoderException.class)
                .cause()
                .isInstanceOfSatisfying(
                        LocalProtocolException.class,
                        fault -> assertThat(fault.kind()).isEqualTo(kind));
    }
}
