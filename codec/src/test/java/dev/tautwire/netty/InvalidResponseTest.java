package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.statuses;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.LocalProtocolException;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.AsciiString;
import io.netty.util.ReferenceCounted;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InvalidResponseTest {
    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer().start(new Http1ServerCodec());

    @BeforeEach
    void receiveTwoRequests() {
        server.receive(get("/") + get("/held"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1", "3", "-2", "+2", "two", "2, 3", "99999999999999999999"})
    void aFullResponseWithTheWrongLengthBecomesA500(String length) {
        assertBecomesA500(full(200, "ok", "content-length", length));
    }

    @Test
    void twoDifferentLengthsBecomeA500() {
        assertBecomesA500(full(200, "ok", "content-length", "2", "content-length", "3"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a\r\nInjected: 1", "a\nInjected", "Injected\r", "Injected\0", "a\r\n Injected"})
    void aLineBreakOrNulInAValueBecomesA500(String value) {
        assertBecomesA500(unvalidated("a", value));
    }

    @Test
    void aLineBreakInAnAsciiStringBecomesA500() {
        assertBecomesA500(unvalidated(AsciiString.of("a"), AsciiString.of("a\r\nInjected: 1")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Injected\r\nb", "Injected: b", "Injected ", "Injected\0", "Injected\u0161"})
    void aNameThatIsNoTokenBecomesA500(String name) {
        assertBecomesA500(unvalidated(name, "a"));
    }

    @Test
    void wideCharactersDoNotTurnIntoLineBreaks() {
        server.write(unvalidated("a", "b\u010d\u010aInjected: 1"));

        assertThat(server.sent()).doesNotContain("\nInjected");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 99, 1000})
    void aStatusWithoutThreeDigitsBecomesA500(int code) {
        assertBecomesA500(ok("").setStatus(new HttpResponseStatus(code, "Injected")));
    }

    @Test
    void aVersionOtherThanHttp1BecomesA500() {
        assertBecomesA500(ok("").setProtocolVersion(HttpVersion.valueOf("HTTP/2.0")));
    }

    @Test
    void aBodyThatRunsOverIsCutOff() {
        server.write(head(200, "content-length", "3"), piece("ab"));

        assertFailsAndCloses(piece("cd"));
        assertThat(server.sent()).endsWith("\r\n\r\nab");
    }

    @Test
    void aBodyThatEndsShortClosesTheConnection() {
        server.write(head(200, "content-length", "3"), piece("a"));

        assertFailsAndCloses(last("b"));
        assertThat(statuses(server.sent())).containsExactly(200);
    }

    @Test
    void aLineBreakInATrailerCutsOffTheBody() {
        server.write(head(200), piece("a"));
        HttpHeaders trailers = unvalidatedHeaders().add("a", "b\r\nInjected: 1");

        assertFailsAndCloses(new DefaultLastHttpContent(Bytes.buffer("b"), trailers));
        assertThat(server.sent()).doesNotContain("Injected").doesNotEndWith("0\r\n\r\n");
    }

    @Test
    void aBodyWithoutAHeadIsOutOfOrder() {
        assertOutOfOrder(piece("a"));
        assertOutOfOrder(Bytes.buffer("a"));
        assertOutOfOrder(last("a"));
    }

    @Test
    void aHeadInsideABodyIsOutOfOrder() {
        server.write(head(200), piece("a"));

        assertOutOfOrder(ok("b"));
        assertThat(statuses(server.sent())).containsExactly(200);
    }

    @Test
    void aResponseThatAnswersNothingEndsTheConnection() {
        server.write(ok(""));
        server.write(ok(""));
        server.sent();

        server.write(full(408, ""));

        assertThat(server.sent()).startsWith("HTTP/1.1 408 ").containsIgnoringCase("connection: close");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aVoidPromiseReportsTheFailureToThePipeline() {
        server.channel.writeAndFlush(full(200, "ok", "content-length", "1"), server.channel.voidPromise());

        assertThat(server.app.errors).singleElement().isInstanceOf(EncoderException.class);
        assertThat(statuses(server.sent())).containsExactly(500);
    }

    private void assertBecomesA500(FullHttpResponse response) {
        assertFailsAndCloses(response);
        String output = server.sent();
        assertThat(statuses(output)).containsExactly(500);
        assertThat(output).containsIgnoringCase("connection: close").doesNotContain("Injected");
    }

    private void assertFailsAndCloses(ReferenceCounted message) {
        assertFailsAndIsReleased(message, LocalProtocolException.class);
        assertThat(server.isOpen()).isFalse();
        assertThat(server.app.targets()).containsExactly("/");
    }

    private void assertOutOfOrder(ReferenceCounted message) {
        assertFailsAndIsReleased(message, IllegalStateException.class);
    }

    private void assertFailsAndIsReleased(ReferenceCounted message, Class<? extends Throwable> cause) {
        // Held, or the pool could hand the same buffer to the codec's own answer.
        assertThat(server.write(message.retain()).cause())
                .isInstanceOf(EncoderException.class)
                .hasCauseInstanceOf(cause);
        assertThat(message.release()).as("ours was the last reference").isTrue();
    }

    private static FullHttpResponse unvalidated(CharSequence name, CharSequence value) {
        return new DefaultFullHttpResponse(
                HTTP_1_1, OK, Bytes.buffer("ok"), unvalidatedHeaders().add(name, value), EmptyHttpHeaders.INSTANCE);
    }

    private static HttpHeaders unvalidatedHeaders() {
        return DefaultHttpHeadersFactory.headersFactory().withValidation(false).newHeaders();
    }
}
