package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.CHUNKED_POST;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static io.netty.handler.codec.http.LastHttpContent.EMPTY_LAST_CONTENT;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.NettyFeature;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledDirectByteBuf;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PipeliningTest {
    private static final int MANY = 5_000;

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final RecordingApplication app = server.app;

    @Test
    void theNextRequestIsHeldUntilTheResponseEnds() {
        server.start(new Http1ServerCodec()).receive(get("/a") + get("/b") + get("/c"));
        server.write(head(200), piece("a"));
        assertThat(app.targets()).containsExactly("/a");

        server.write(EMPTY_LAST_CONTENT);

        assertThat(app.completed).containsExactly("GET /a", "GET /b");
    }

    @Test
    void aHeldRequestIsNotDeliveredInsideTheWriteThatReleasesIt() {
        server.start(new Http1ServerCodec()).receive(get("/a") + get("/b"));

        server.channel.pipeline().write(ok(""));

        assertThat(app.targets()).containsExactly("/a");
    }

    @Test
    void aReleasedRequestIsFollowedByReadComplete() {
        server.start(new Http1ServerCodec(), new ChannelInboundHandlerAdapter() {
            @Override
            public void channelReadComplete(ChannelHandlerContext ctx) {
                ctx.flush();
            }
        });
        server.receive(get("/a") + get("/b"));
        app.onComplete((ctx, request) -> ctx.write(ok("second")));

        server.write(ok("first"));

        assertThat(server.sent()).contains("first").endsWith("second");
    }

    @Test
    void aHalfCloseRightAfterAResponseDoesNotLoseTheRequestItReleased() {
        server.start(new Http1ServerCodec()).receive(get("/a") + get("/b"));
        app.answerWithTarget();

        server.channel.pipeline().write(ok("/a"));
        server.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);

        assertThat(app.completed).containsExactly("GET /a", "GET /b");
        assertThat(server.sent()).endsWith("/b");
        assertThat(app.events).containsExactly(ChannelInputShutdownEvent.INSTANCE);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void heldRequestsAreDroppedOnClose() {
        server.start(new Http1ServerCodec()).receive(get("/a") + get("/b"));

        server.channel.close();

        assertThat(app.messages).hasSize(2);
        assertThat(app.errors).isEmpty();
    }

    @Test
    void nothingIsDeliveredAfterTheApplicationCloses() {
        server.start(new Http1ServerCodec());
        app.onComplete((ctx, request) -> ctx.writeAndFlush(ok("")).addListener(ChannelFutureListener.CLOSE));

        server.receive(get("/a") + get("/b"));

        assertThat(app.targets()).containsExactly("/a");
    }

    @Test
    void theDepthCanBeRaisedAndEachResponseFitsItsRequest() {
        server.start(Http1Config.builder().maxPipelinedRequests(3));
        server.receive(get("/a") + request("HEAD /b") + get("/c") + get("/d", "Connection: close") + get("/e"));
        assertThat(app.targets()).containsExactly("/a", "/b", "/c");

        server.write(ok("<a>"));
        assertThat(app.targets()).containsExactly("/a", "/b", "/c", "/d");
        server.write(ok("<b>"), ok("<c>"), ok("<d>"));

        assertThat(server.sent()).contains("<a>", "<c>").doesNotContain("<b>").endsWith("<d>");
        assertThat(app.heads).hasSize(4);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aRefusalWaitsForEveryEarlierResponse() {
        server.start(Http1Config.builder().maxPipelinedRequests(8));
        server.receive(get("/a") + get("/b") + CHUNKED_POST + "zz\r\n");
        assertThat(server.sent()).isEmpty();

        server.write(ok(""));
        server.write(ok(""));

        assertThat(statuses(server.sent())).containsExactly(200, 200, 400);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void manyAnsweredAtOnceStayInOrder() {
        server.start(new Http1ServerCodec());
        app.answerWithTarget();

        assertAllAnsweredWithLinearCopying();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 100})
    void manyAnsweredLaterStayInOrder(int maxPipelinedRequests) {
        NettyFeature.EMBEDDED_CHANNEL_DEFERS_TASKS.assume();
        server.start(Http1Config.builder().maxPipelinedRequests(maxPipelinedRequests));
        app.onComplete((ctx, request) -> ctx.executor().execute(() -> ctx.writeAndFlush(ok(request.uri()))));

        assertAllAnsweredWithLinearCopying();
    }

    private void assertAllAnsweredWithLinearCopying() {
        byte[] input =
                Bytes.of(IntStream.range(0, MANY).mapToObj(i -> get("/" + i)).collect(joining()));
        CopyCountingBuffer read = new CopyCountingBuffer(input);

        server.receive(read);

        assertThat(server.sent())
                .isEqualTo(IntStream.range(0, MANY)
                        .mapToObj(i -> "/" + i)
                        .map(body -> "HTTP/1.1 200 OK\r\ncontent-length: " + body.length() + "\r\n\r\n" + body)
                        .collect(joining()));
        // Copying all that is buffered for each request would come to 2,500 times the input.
        assertThat(read.copied).isBetween((long) input.length, 20L * input.length);
    }

    /** Counts the bytes that are copied out of it, or moved within it. */
    private static final class CopyCountingBuffer extends UnpooledDirectByteBuf {
        long copied;

        CopyCountingBuffer(byte[] content) {
            super(UnpooledByteBufAllocator.DEFAULT, content.length, content.length);
            writeBytes(content);
        }

        @Override
        public ByteBuf getBytes(int index, byte[] target, int targetIndex, int length) {
            copied += length;
            return super.getBytes(index, target, targetIndex, length);
        }

        @Override
        public ByteBuf getBytes(int index, ByteBuf target, int targetIndex, int length) {
            copied += length;
            return super.getBytes(index, target, targetIndex, length);
        }

        @Override
        public ByteBuf setBytes(int index, ByteBuf source, int sourceIndex, int length) {
            copied += length;
            return super.setBytes(index, source, sourceIndex, length);
        }
    }
}
