package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static io.netty.handler.codec.http.LastHttpContent.EMPTY_LAST_CONTENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelProgressiveFuture;
import io.netty.channel.ChannelProgressiveFutureListener;
import io.netty.channel.ChannelProgressivePromise;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultFileRegion;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResponseEncodingTest {
    private static final String CHUNKED_200 = "HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n";

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer().start(new Http1ServerCodec());

    @BeforeEach
    void receiveARequest() {
        server.receive(get("/"));
    }

    @Test
    void aSmallResponseIsOneBufferWithFieldsAsGiven() {
        server.write(full(404, "no", "X-b", "1", "Content-Length", "2", "x-B", "caf\u00e9", "Empty", ""));

        assertThat(server.channel.outboundMessages()).hasSize(1);
        assertThat(server.sent())
                .isEqualTo(
                        "HTTP/1.1 404 Not Found\r\nX-b: 1\r\nContent-Length: 2\r\nx-B: caf\u00e9\r\nEmpty: \r\n\r\nno");
    }

    @ParameterizedTest
    @CsvSource({"200,Fine", "299,Custom", "999,''"})
    void theReasonPhraseIsTheCallers(int code, String reason) {
        server.write(ok("").setStatus(new HttpResponseStatus(code, reason)));

        assertThat(server.sent()).startsWith("HTTP/1.1 " + code + " " + reason + "\r\n");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 127, 128, 1024, 4096, 8193, 100_000})
    void headsAndBodiesOfAnySizeArriveIntact(int size) {
        String text = "x".repeat(size);

        server.write(full(200, text, "a", text, "content-length", "" + size));

        assertThat(server.sent())
                .isEqualTo("HTTP/1.1 200 OK\r\na: " + text + "\r\ncontent-length: " + size + "\r\n\r\n" + text);
    }

    @Test
    void aFullResponseGainsALength() {
        FullHttpResponse response = full(200, "ok");

        server.write(response);

        assertThat(server.sent()).isEqualToIgnoringCase("HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok");
        assertThat(response.headers()).isEmpty();
    }

    @Test
    void aStreamedResponseGainsChunking() {
        HttpResponse response = head(200);

        server.write(response, piece("0123456789abcdef"), piece(""), last("z"));

        assertThat(server.sent()).isEqualToIgnoringCase(CHUNKED_200 + "10\r\n0123456789abcdef\r\n1\r\nz\r\n0\r\n\r\n");
        assertThat(response.headers()).isEmpty();
        assertThat(server.isOpen()).isTrue();
    }

    @Test
    void aStreamedResponseThatSaysCloseIsEndedByIt() {
        server.write(head(200, "connection", "close"), piece("a"), last("b"));

        assertThat(server.sent()).isEqualTo("HTTP/1.1 200 OK\r\nconnection: close\r\n\r\nab");
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void trailersFollowTheLastChunk() {
        LastHttpContent end = last("ok");
        end.trailingHeaders().add("X-Sum", "1");

        server.write(head(200, "transfer-encoding", "chunked"), end);

        assertThat(server.sent()).isEqualTo(CHUNKED_200 + "2\r\nok\r\n0\r\nX-Sum: 1\r\n\r\n");
    }

    @Test
    void aFullResponseCanBeChunkedWithTrailers() {
        FullHttpResponse response = full(200, "ok", "transfer-encoding", "chunked");
        response.trailingHeaders().add("X-Sum", "1");

        server.write(response);

        assertThat(server.sent()).isEqualTo(CHUNKED_200 + "2\r\nok\r\n0\r\nX-Sum: 1\r\n\r\n");
    }

    @Test
    void trailersAreLeftOutWithoutChunking() {
        LastHttpContent end = last("ok");
        end.trailingHeaders().add("X-Sum", "1");

        assertThat(server.write(head(200, "content-length", "2"), end).isSuccess())
                .isTrue();
        assertThat(server.sent()).endsWith("\r\n\r\nok");
    }

    @Test
    void lengthAndChunkingAreNeverSentTogether() {
        server.write(full(200, "ok", "content-length", "2", "transfer-encoding", "chunked"));

        assertThat(server.sent()).isEqualTo(CHUNKED_200 + "2\r\nok\r\n0\r\n\r\n");
    }

    @Test
    void buffersAndFileRegionsAreChunks(@TempDir Path directory) throws IOException {
        server.write(head(200), Bytes.buffer("raw"), region(directory, 4), Bytes.buffer(""), region(directory, 0));
        server.write(EMPTY_LAST_CONTENT);

        assertThat(server.sent()).isEqualToIgnoringCase(CHUNKED_200 + "3\r\nraw\r\n4\r\nfile\r\n0\r\n\r\n");
    }

    @Test
    void buffersAndFileRegionsCountTowardsTheLength(@TempDir Path directory) throws IOException {
        ChannelFuture end = server.write(
                head(200, "content-length", "7"), Bytes.buffer("raw"), region(directory, 4), EMPTY_LAST_CONTENT);

        assertThat(end.isSuccess()).isTrue();
        assertThat(server.sent()).endsWith("\r\n\r\nrawfile");
    }

    @Test
    void theProgressOfAFileRegionReachesItsPromise(@TempDir Path directory) throws IOException {
        List<Long> reports = new ArrayList<>();
        ChannelPromise progress = server.channel.newProgressivePromise();
        progress.addListener(new ChannelProgressiveFutureListener() {
            @Override
            public void operationProgressed(ChannelProgressiveFuture write, long sent, long total) {
                reports.add(sent);
            }

            @Override
            public void operationComplete(ChannelProgressiveFuture write) {}
        });
        server.write(head(200, "content-length", "4"));
        server.channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                ((ChannelProgressivePromise) promise).setProgress(3, 4);
                ctx.write(message, promise);
            }
        });

        server.channel.writeAndFlush(region(directory, 4), progress);

        assertThat(reports).containsExactly(3L);
        assertThat(progress.isSuccess()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"content-length, 4", "transfer-encoding, chunked"})
    void aFileRegionThatFailsClosesTheConnection(String name, String value, @TempDir Path directory)
            throws IOException {
        server.channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                if (message instanceof FileRegion region) {
                    region.release();
                    promise.setFailure(new IOException("unreadable"));
                } else {
                    ctx.write(message, promise);
                }
            }
        });

        assertThat(server.write(head(200, name, value), region(directory, 4)).isSuccess())
                .isFalse();
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aHeadMayCarryTheFirstPiece() {
        server.write(hybrid(piece("ab")), last("c"));

        assertThat(server.sent()).isEqualToIgnoringCase(CHUNKED_200 + "2\r\nab\r\n1\r\nc\r\n0\r\n\r\n");
    }

    @Test
    void aHeadMayCarryTheWholeBodyWithoutBeingFull() {
        server.write(hybrid(last("ab")));

        assertThat(server.sent()).isEqualToIgnoringCase("HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nab");
    }

    @Test
    void voidPromisesWork() {
        for (Object message : List.of(head(200), piece("a"), piece(""), piece("b".repeat(9000)), last(""))) {
            server.channel.writeAndFlush(message, server.channel.voidPromise());
        }
        server.receive(get("/", "Connection: close"));
        server.channel.writeAndFlush(ok("bye"), server.channel.voidPromise());

        assertThat(server.sent()).contains("b\r\n0\r\n\r\nHTTP/1.1 200").endsWith("bye");
        assertThat(server.app.errors).isEmpty();
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aPromiseCompletesOnlyOnceItsBytesAreFlushed() {
        List<ChannelFuture> writes = Stream.of(head(200, "content-length", "1"), piece("a"), EMPTY_LAST_CONTENT)
                .map(server.channel::write)
                .toList();
        assertThat(writes).noneMatch(ChannelFuture::isDone);

        server.channel.flush();

        assertThat(writes).allMatch(ChannelFuture::isSuccess);
    }

    @Test
    void aSharedBodyIsNotConsumed() {
        FullHttpResponse cached = ok("ok");

        server.write(cached.retain());
        server.receive(get("/"));
        server.write(cached);

        assertThat(server.sent()).isEqualTo("HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok".repeat(2));
    }

    @Test
    void anEmptyResponseIsSentEvenIfItWasReleased() {
        FullHttpResponse shared = new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.NO_CONTENT);

        server.write(shared);
        server.receive(get("/"));
        server.write(shared);

        assertThat(server.sent()).isEqualTo("HTTP/1.1 204 No Content\r\n\r\n".repeat(2));
    }

    @Test
    void aWriteThatHasBeenCountedCannotBeCancelled() {
        server.write(head(200, "content-length", "2"));
        server.channel.write(last("ab")).cancel(false);
        server.channel.flush();

        assertThat(server.sent()).endsWith("\r\n\r\nab");
    }

    @Test
    void anEmptyBufferIsAlwaysAllowed() {
        assertThat(server.write(Unpooled.EMPTY_BUFFER).isSuccess()).isTrue();
        assertThat(server.write(ok(""), Bytes.buffer("")).isSuccess()).isTrue();
    }

    @Test
    void otherMessagesPassThrough() {
        Object[] others = {"text", new DefaultHttpRequest(HTTP_1_1, HttpMethod.GET, "/"), new PingWebSocketFrame()};

        server.write(others);

        assertThat(server.channel.outboundMessages()).containsExactly(others);
    }

    @Test
    void aFullRequestIsNotMistakenForContent() {
        FullHttpRequest opposite = new DefaultFullHttpRequest(HTTP_1_1, HttpMethod.GET, "/");

        server.write(opposite);

        assertThat(server.channel.outboundMessages()).containsExactly(opposite);
    }

    @Test
    void theFieldsOfARequestCanBeSentBack() {
        server.write(
                new DefaultHttpResponse(HTTP_1_1, OK, server.app.heads.get(0).headers()));

        assertThat(server.sent()).startsWith("HTTP/1.1 200 OK\r\n").contains("\r\nHost: a\r\n");
    }

    private static FileRegion region(Path directory, int count) throws IOException {
        return new DefaultFileRegion(
                Files.writeString(directory.resolve("body"), "a file").toFile(), 2, count);
    }

    /** A 200 head that is also the given content, without being a {@code FullHttpResponse}. */
    private static Object hybrid(HttpContent content) {
        HttpResponse response = head(200);
        Class<?> contentType = content instanceof LastHttpContent ? LastHttpContent.class : HttpContent.class;
        return Proxy.newProxyInstance(
                HttpResponse.class.getClassLoader(),
                new Class<?>[] {HttpResponse.class, contentType},
                (self, method, arguments) -> {
                    Object target = method.getDeclaringClass().isInstance(response) ? response : content;
                    Object result = method.invoke(target, arguments);
                    // Netty 4.1 passes on what touch() returns.
                    return method.getName().equals("touch") ? self : result;
                });
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "chunked|Chunked|chunked",
                "chunked, chunked|chunked|chunked",
                "gzip, chunked|chunked|gzip, chunked"
            })
    void chunkedAddedTwiceIsSentOnce(String copied, String added, String sent) {
        server.write(Messages.full(200, "ok", "transfer-encoding", copied, "Transfer-Encoding", added));

        assertThat(server.sent())
                .isEqualTo("HTTP/1.1 200 OK\r\ntransfer-encoding: " + sent + "\r\n\r\n2\r\nok\r\n0\r\n\r\n");
    }
}
