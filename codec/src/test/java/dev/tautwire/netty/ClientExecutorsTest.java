package dev.tautwire.netty;

import static dev.tautwire.netty.LoopbackServer.eventually;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.RecordingClient.bodiless;
import static dev.tautwire.netty.RecordingClient.streamed;
import static dev.tautwire.netty.RecordingClient.whole;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.SocketTransport;
import dev.tautwire.wire.message.MessageReader;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A client on sockets, with the codec, its halves and the handler spread over executors. */
@ParameterizedClass
@MethodSource("cases")
@SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups, but still runs handlers on them.
class ClientExecutorsTest {
    private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";
    private static final String UNSIZED = "HTTP/1.1 200 OK\r\n\r\nok";
    private static final String UPLOAD = "a".repeat(1 << 20);
    private static final int SOCKET_BUFFER_SIZE = 32 * 1024;

    enum Layout {
        ON_THE_LOOP,
        HANDLER_OFF,
        CODEC_OFF,
        BOTH_OFF,
        ENCODER_OFF,
        HALVES_APART
    }

    private final SocketTransport transport;
    private final Layout layout;
    private final EventLoopGroup loop;
    private final EventExecutor first = new DefaultEventExecutor();
    private final EventExecutor second = new DefaultEventExecutor();
    private final RecordingClient app = new RecordingClient();
    private Channel channel;
    private Socket server;
    private MessageReader requests;

    ClientExecutorsTest(SocketTransport transport, Layout layout) {
        this.transport = transport;
        this.layout = layout;
        this.loop = transport.acquireLoop();
    }

    static Stream<Arguments> cases() {
        // Not io_uring: on Netty 4.2.21, short-lived client event loops corrupt native memory, with no codec at all.
        return Stream.of(SocketTransport.NIO, SocketTransport.EPOLL)
                .flatMap(transport -> Stream.of(Layout.values()).map(layout -> Arguments.of(transport, layout)));
    }

    @AfterEach
    void stop() throws IOException {
        ChannelPipeline pipeline = channel.pipeline();
        channel.close();
        server.close();
        eventually(() -> pipeline.first() == null);
        for (var executors : List.of(first, second, loop)) {
            executors.shutdownGracefully(0, 20, SECONDS).syncUninterruptibly();
        }
    }

    private void connect(boolean halfClosure) throws IOException {
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            listener.setReceiveBufferSize(SOCKET_BUFFER_SIZE);
            channel = transport
                    .clientBootstrap(loop)
                    .option(ChannelOption.ALLOW_HALF_CLOSURE, halfClosure)
                    .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER_SIZE)
                    .handler(new ChannelInitializer<>() {
                        @Override
                        protected void initChannel(Channel created) {
                            fill(created.pipeline());
                        }
                    })
                    .connect(listener.getLocalSocketAddress())
                    .syncUninterruptibly()
                    .channel();
            server = listener.accept();
        }
        server.setSoTimeout(20_000);
        requests = new MessageReader(server.getInputStream());
    }

    private ChannelPipeline fill(ChannelPipeline pipeline) {
        return switch (layout) {
            case ON_THE_LOOP -> pipeline.addLast(new Http1ClientCodec(), app);
            case HANDLER_OFF -> pipeline.addLast(new Http1ClientCodec()).addLast(first, app);
            case CODEC_OFF -> pipeline.addLast(first, new Http1ClientCodec()).addLast(app);
            case BOTH_OFF -> pipeline.addLast(first, new Http1ClientCodec()).addLast(second, app);
            case ENCODER_OFF ->
                pipeline.addLast(new Http1ResponseDecoder()).addLast(first, new Http1RequestEncoder(), app);
            case HALVES_APART ->
                pipeline.addLast(first, new Http1RequestEncoder())
                        .addLast(second, new Http1ResponseDecoder())
                        .addLast(app);
        };
    }

    private ChannelHandlerContext handler() {
        return channel.pipeline().context(app);
    }

    private void answer(String response) throws IOException {
        requests.readRequest();
        server.getOutputStream().write(Bytes.of(response));
    }

    private void reset() throws IOException {
        server.setSoLinger(true, 0);
        server.close();
    }

    private void awaitEnd() {
        eventually(() -> channel.pipeline().first() == null);
    }

    @Test
    void pipelinedExchangesPairUpAndAnOrderlyCloseEndsTheLast() throws IOException {
        connect(false);
        for (int i = 0; i < 100; i++) {
            handler().writeAndFlush(bodiless(i % 2 == 0 ? "HEAD" : "GET", "host", "a"));
        }
        for (int i = 0; i < 99; i++) {
            answer(i % 2 == 0 ? OK.replace("ok", "") : OK);
        }
        answer(UNSIZED);
        server.close();
        awaitEnd();

        assertThat(String.join(",", app.log) + ",").isEqualTo("200,200 ok,".repeat(50));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aResetThatAReadNoticesIsAnError(boolean halfClosure) throws IOException {
        connect(halfClosure);
        handler().writeAndFlush(bodiless("GET", "host", "a"));
        answer(UNSIZED);
        eventually(() -> !app.heads.isEmpty());
        reset();
        awaitEnd();

        assertThat(app.log).contains("!INCOMPLETE_BODY").doesNotContain("200 ok");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void soIsOneThatAWriteNoticesWhileTheExecutorsAreBusy(boolean voidPromise) throws IOException {
        connect(false);
        handler()
                .writeAndFlush(
                        whole("PUT", "/", UPLOAD, "host", "a"),
                        voidPromise ? handler().voidPromise() : handler().newPromise());
        answer(UNSIZED);
        eventually(() -> !app.heads.isEmpty());
        channel.config().setAutoRead(false);
        CompletableFuture<Void> closed = new CompletableFuture<>();
        channel.closeFuture().addListener(done -> channel.eventLoop().execute(() -> closed.complete(null)));
        first.execute(() -> closed.orTimeout(20, SECONDS).join());
        reset();
        awaitEnd();

        assertThat(app.log).contains("!INCOMPLETE_BODY").doesNotContain("200 ok");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anUploadReachesAServerThatHasHalfClosed(boolean answered) throws IOException {
        connect(true);
        handler().writeAndFlush(whole("PUT", "/", UPLOAD, "host", "a"));
        int firstByte = server.getInputStream().read();
        server.getOutputStream().write(Bytes.of(answered ? OK : ""));
        server.shutdownOutput();
        eventually(() -> app.events.size() > 0);

        assertThat((char) firstByte + Bytes.text(server.getInputStream().readAllBytes()))
                .startsWith("PUT")
                .endsWith(UPLOAD);
        awaitEnd();
        assertThat(app.log).containsExactly(answered ? "200 ok" : "!MISSING_RESPONSE");
    }

    @Test
    void anOfferDoesNotOvertakeTheBodyBeforeIt() throws IOException {
        connect(false);
        String body = "abcdefghijklmnopqrstuvwxyz";
        String expected =
                "PUT / HTTP/1.1\r\ncontent-length: 26\r\n\r\n" + body + "GET / HTTP/1.1\r\nupgrade: x\r\n\r\n";
        for (int round = 1; round <= 20; round++) {
            handler().write(streamed("PUT", "content-length", "26"));
            body.chars().forEach(letter -> handler().write(piece(Character.toString(letter))));
            handler().write(last(""));
            handler().writeAndFlush(bodiless("GET", "upgrade", "x"));

            assertThat(Bytes.text(server.getInputStream().readNBytes(expected.length())))
                    .isEqualTo(expected);
            server.getOutputStream().write(Bytes.of(OK + OK));
            int answered = 2 * round;
            eventually(() -> app.log.size() == answered);
        }

        assertThat(app.log).containsOnly("200 ok");
    }
}
