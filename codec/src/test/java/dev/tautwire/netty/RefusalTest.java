package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.CHUNKED_POST;
import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static io.netty.handler.codec.http.LastHttpContent.EMPTY_LAST_CONTENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Violation;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RefusalTest {
    private static final String MALFORMED = get("/secret", "Secret : secret");

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer().start(new Http1ServerCodec());

    private final RecordingApplication app = server.app;

    @Test
    void aMalformedHeadIsAnsweredAndNeverDelivered() {
        server.receive(MALFORMED + get("/next"));

        String output = server.sent();
        String body = output.substring(output.indexOf("\r\n\r\n") + 4);
        assertThat(output)
                .startsWith("HTTP/1.1 400 Bad Request\r\n")
                .containsIgnoringCase("\r\nconnection: close\r\n")
                .containsIgnoringCase("\r\ncontent-type: text/plain")
                .containsIgnoringCase("\r\ncontent-length: " + body.length() + "\r\n")
                .doesNotContainIgnoringCase("secret");
        assertThat(body).hasLineCount(1).contains(Violation.INVALID_FIELD_NAME.reason());
        assertThat(app.messages).isEmpty();
        assertThat(app.errors).isEmpty();
        assertThat(app.refusals()).containsExactly(Violation.INVALID_FIELD_NAME);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void theOffsetCountsFromTheStartOfTheMessage() {
        app.answerWithTarget();

        server.receive(get("/") + MALFORMED);

        assertThat(((RefusalEvent) app.events.get(0)).cause().offset()).isEqualTo(MALFORMED.indexOf(" :"));
    }

    @Test
    void aHandlerCanAddFieldsToTheRefusal() {
        onRefusal((ctx, refusal) -> refusal.responseHeaders().set("X-Request-Id", "7"));

        server.receive(MALFORMED);

        assertThat(server.sent()).contains("\r\nX-Request-Id: 7\r\n");
    }

    @Test
    void addedFieldsCannotBreakTheFramingOfTheRefusal() {
        onRefusal((ctx, refusal) -> refusal.responseHeaders().set("Content-Length", 0));

        server.receive(MALFORMED);

        assertThat(server.sent()).startsWith("HTTP/1.1 400 ").contains(Violation.INVALID_FIELD_NAME.reason());
    }

    @Test
    void aHandlerMayAnswerInstead() {
        onRefusal((ctx, refusal) -> ctx.writeAndFlush(full(422, "mine")));

        server.receive(MALFORMED);

        assertThat(server.sent()).startsWith("HTTP/1.1 422 ").endsWith("mine");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aHandlerMayCloseOnTheEvent() {
        onRefusal((ctx, refusal) -> ctx.close());

        server.receive(MALFORMED);

        assertThat(server.isOpen()).isFalse();
        assertThat(app.errors).isEmpty();
    }

    @Test
    void theRefusalWaitsForItsTurn() {
        server.receive(get("/a") + MALFORMED);
        server.write(head(200), piece("a"));
        assertThat(statuses(server.sent())).containsExactly(200);

        server.write(EMPTY_LAST_CONTENT);

        assertThat(server.sent()).startsWith("0\r\n\r\nHTTP/1.1 400 ");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aRefusalAfterAHeadRequestStillHasItsBody() {
        app.answerWithTarget();

        server.receive(request("HEAD /") + MALFORMED);

        assertThat(server.sent()).contains(Violation.INVALID_FIELD_NAME.reason());
    }

    @Test
    void aMalformedBodyGetsNoLastContent() {
        server.receive(CHUNKED_POST + "2\r\nok\r\nzz\r\n");

        assertThat(app.messages).hasExactlyElementsOfTypes(DefaultHttpRequest.class, DefaultHttpContent.class);
        assertThat(app.refusals()).containsExactly(Violation.INVALID_CHUNK_SIZE);
        assertThat(statuses(server.sent())).containsExactly(400);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aMalformedBodyCutsOffAResponseThatHasBegun() {
        server.receive(CHUNKED_POST);
        server.write(head(200), piece("a"));

        server.receive("zz\r\n");

        assertThat(server.sent()).endsWith("\r\n\r\n1\r\na\r\n");
        assertThat(app.completed).isEmpty();
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aMalformedBodyAfterAFullResponseGetsNoSecondOne() {
        app.onHead((ctx, request) -> ctx.write(ok("early")));

        server.receive(CHUNKED_POST + "zz\r\n");

        assertThat(statuses(server.sent())).containsExactly(200);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void anInterimResponseDoesNotPreventTheRefusal() {
        server.receive(request("POST /", "Expect: 100-continue", "Transfer-Encoding: chunked"));
        server.write(full(100, ""));

        server.receive("zz\r\n");

        assertThat(statuses(server.sent())).containsExactly(100, 400);
    }

    @Test
    void aResponseAfterTheRefusalFails() {
        server.receive(CHUNKED_POST + "zz\r\n");
        FullHttpResponse late = ok(Bytes.unpooled("late"));

        assertThat(server.write(late).cause()).isNotNull();
        assertThat(late.refCnt()).isZero();
        assertThat(statuses(server.sent())).containsExactly(400);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET / HT", "GET / HTTP/1.1\r\nHost: a\r\n"})
    void aHeadCutOffByCloseIsNotDelivered(String input) {
        server.receive(input);
        server.channel.close();

        assertThat(app.messages).isEmpty();
        assertThat(app.errors).isEmpty();
    }

    @Test
    void aBodyCutOffByCloseGetsNoLastContent() {
        server.receive(request("POST /", "Content-Length: 5") + "ok");
        server.channel.close();

        assertThat(app.messages).hasExactlyElementsOfTypes(DefaultHttpRequest.class, DefaultHttpContent.class);
    }

    private void onRefusal(BiConsumer<ChannelHandlerContext, RefusalEvent> action) {
        server.channel.pipeline().replace(app, "listener", new ChannelInboundHandlerAdapter() {
            @Override
            public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
                action.accept(ctx, (RefusalEvent) event);
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
                app.errors.add(cause);
            }
        });
    }
}
