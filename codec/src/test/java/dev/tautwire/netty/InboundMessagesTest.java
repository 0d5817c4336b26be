package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.CHUNKED_POST;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.post;
import static dev.tautwire.netty.Messages.request;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_0;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static io.netty.handler.codec.http.LastHttpContent.EMPTY_LAST_CONTENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.Arrays;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Frameworks test for these exact classes and for the singleton. */
class InboundMessagesTest {
    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer().start(new Http1ServerCodec());

    private final RecordingApplication app = server.app;

    @ParameterizedTest
    @ValueSource(strings = {"Accept: */*", "Content-Length: 0"})
    void noBodyEndsWithTheSingleton(String field) {
        server.receive(get("/", field));

        assertThat(app.messages).hasSize(2);
        assertThat(app.messages.get(0)).isExactlyInstanceOf(DefaultHttpRequest.class);
        assertThat(app.messages.get(1)).isSameAs(EMPTY_LAST_CONTENT);
    }

    @Test
    void theFinalBytesOfAFixedBodyRideInTheLastContent() {
        server.receive(request("POST /", "Content-Length: 4") + "ab");
        server.receive("cd");

        assertThat(app.messages)
                .hasExactlyElementsOfTypes(
                        DefaultHttpRequest.class, DefaultHttpContent.class, DefaultLastHttpContent.class);
        assertThat(app.pieces).containsExactly("ab", "cd");
    }

    @Test
    void chunksEndWithTheSingleton() {
        server.receive(CHUNKED_POST + "2\r\nab\r\n1\r\nc\r\n0\r\n\r\n");

        assertThat(app.messages)
                .hasExactlyElementsOfTypes(
                        DefaultHttpRequest.class,
                        DefaultHttpContent.class,
                        DefaultHttpContent.class,
                        EMPTY_LAST_CONTENT.getClass());
        assertThat(HttpUtil.isTransferEncodingChunked(app.heads.get(0))).isTrue();
    }

    @Test
    void trailersRideInAnEmptyLastContentAndAreMutable() {
        server.receive(CHUNKED_POST + "0\r\nX-Sum: 1\r\nTrailer: x\r\nHost: b\r\n\r\n");

        assertThat(app.messages).hasExactlyElementsOfTypes(DefaultHttpRequest.class, DefaultLastHttpContent.class);
        assertThat(app.pieces).isEmpty();
        HttpHeaders trailers = ((LastHttpContent) app.messages.get(1)).trailingHeaders();
        assertThat(trailers.add("More", "2").names()).containsExactly("X-Sum", "More");
    }

    @Test
    void knownMethodsAndVersionsAreTheConstants() {
        app.answerWithTarget();

        server.receive(get("/") + request("PATCH /") + request("get /") + "POST / HTTP/1.0\r\n\r\n");

        assertThat(app.heads.get(0).method()).isSameAs(HttpMethod.GET);
        assertThat(app.heads.get(0).protocolVersion()).isSameAs(HTTP_1_1);
        assertThat(app.heads.get(1).method()).isSameAs(HttpMethod.PATCH);
        assertThat(app.heads.get(2).method().name()).isEqualTo("get");
        assertThat(app.heads.get(3).protocolVersion()).isSameAs(HTTP_1_0);
        assertThat(app.heads).allMatch(request -> request.decoderResult().isSuccess());
    }

    @Test
    void aHeadOutlivesItsReadAndLaterRequests() {
        app.answerWithTarget();
        byte[] first = Bytes.of(get("/first", "X-Id: one"));

        server.receive(Unpooled.wrappedBuffer(first));
        Arrays.fill(first, (byte) '#');
        server.receive(get("/other", "X-No: two"));

        assertThat(app.heads.get(0).uri()).isEqualTo("/first");
        assertThat(app.heads.get(0).headers().get("x-id")).isEqualTo("one");
    }

    @Test
    void connectionsOnOneThreadDoNotShareAPartialHead() {
        try (EmbeddedServer other = new EmbeddedServer().start(new Http1ServerCodec())) {
            server.receive("GET /one HTTP/1.1\r\nHost: one\r\nA: ");
            other.receive("POST /second HTTP/1.1\r\nContent-Length: 2\r\nHost: se");
            server.receive("1\r\n\r\n");
            other.receive("cond\r\n\r\nok");

            assertThat(app.completed).containsExactly("GET /one");
            assertThat(app.heads.get(0).headers().get("host")).isEqualTo("one");
            assertThat(other.app.completed).containsExactly("POST /second ok");
            assertThat(other.app.heads.get(0).headers().get("host")).isEqualTo("second");
        }
    }

    @Test
    void aHandlerMayDriveAnotherConnectionWhileItHasARequest() {
        try (EmbeddedServer other = new EmbeddedServer().start(new Http1ServerCodec())) {
            app.onHead((ctx, request) -> other.receive(get("/inner")));

            server.receive(post("outer"));

            assertThat(app.completed).containsExactly("POST / outer");
            assertThat(other.app.completed).containsExactly("GET /inner");
        }
    }

    @Test
    void aBodyIsASliceOfTheRead() {
        byte[] read = Bytes.of(post("ok"));
        app.onHead((ctx, request) -> read[read.length - 1] = 'h');

        server.receive(Unpooled.wrappedBuffer(read));

        assertThat(app.pieces).containsExactly("oh");
    }

    @Test
    void anIdleConnectionHoldsNoBuffer() {
        ByteBuf read = Bytes.buffer(post("ok"));
        app.answerWithTarget();

        // Held, or the pool could hand the same buffer to the response.
        server.receive(read.retain());

        assertThat(read.release()).as("ours was the last reference").isTrue();
    }

    @Test
    void changingTheHeadDoesNotChangeItsFraming() {
        app.onHead(
                (ctx, request) -> request.setMethod(HttpMethod.HEAD).headers().clear());

        server.receive(post("ok"));
        server.write(ok("body"));

        assertThat(app.pieces).containsExactly("ok");
        assertThat(server.sent()).endsWith("body");
    }

    @Test
    void aHandlerThatThrowsDoesNotStallTheConnection() {
        app.onComplete((ctx, request) -> {
            ctx.writeAndFlush(ok(""));
            throw new IllegalStateException("in the application");
        });

        server.receive(get("/a") + get("/b"));

        assertThat(app.completed).containsExactly("GET /a", "GET /b");
        assertThat(app.errors).hasSize(2);
    }

    @Test
    void otherMessagesPassThrough() {
        server.channel.writeInbound("not bytes");

        assertThat(app.messages).containsExactly("not bytes");
    }
}
