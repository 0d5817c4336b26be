package dev.tautwire.netty;

import static dev.tautwire.netty.LoopbackServer.eventually;
import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.post;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.LocalhostCertificate;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import io.netty.handler.traffic.ChannelTrafficShapingHandler;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A close loses nothing that was flushed, ends in bounded time, and never makes half a response look whole. */
@ParameterizedClass
@EnumSource(LoopbackServer.Io.class)
class SocketEndingTest {
    private static final String LARGE = "x".repeat(12 << 20);
    private static final String OLD_GET = "GET / HTTP/1.0\r\n\r\n";
    private static final String HANDSHAKE = get(
            "/",
            "Upgrade: websocket",
            "Connection: Upgrade",
            "Sec-WebSocket-Version: 13",
            "Sec-WebSocket-Key: MDEyMzQ1Njc4OWFiY2RlZg==");
    private static final Duration SOON = Duration.ofMillis(50);
    private static final Duration NEVER = Duration.ofHours(1);

    @AutoClose
    private final LoopbackServer server;

    private final RecordingApplication app;

    SocketEndingTest(LoopbackServer.Io io) {
        server = new LoopbackServer(io).with(ChannelOption.ALLOW_HALF_CLOSURE, true);
        app = server.app;
    }

    @ParameterizedTest(name = "large: {0}")
    @ValueSource(booleans = {false, true})
    void whatWasFlushedBeforeACloseArrives(boolean large) throws IOException {
        String body = large ? LARGE : "no";
        CompletableFuture<ChannelFuture> closing = new CompletableFuture<>();
        app.onHead((ctx, request) -> {
            ctx.writeAndFlush(full(401, body));
            closing.complete(ctx.close());
        });
        server.start(new FlushConsolidationHandler(256, true), new Http1ServerCodec());

        server.send(post("hello"));

        assertThat(server.readToEnd().endsWith("\r\n\r\n" + body)).isTrue();
        server.client.close();
        eventually(() -> closing.join().isSuccess());
    }

    @Test
    void outputThatAShaperLetsGoSlowlyIsProgress() throws IOException {
        String data = "x".repeat(2000);
        app.onComplete((ctx, request) -> {
            ctx.write(head(200, "content-length", "40000"));
            for (int i = 0; i < 20; i++) {
                ctx.writeAndFlush(piece(data));
            }
            ctx.close();
        });
        server.start(
                new ChannelTrafficShapingHandler(20_000, 0, 0),
                new Http1ServerCodec(Http1Config.builder()
                        .lingerTimeout(Duration.ofSeconds(1))
                        .build()));

        server.send(get("/"));

        assertThat(server.readToEnd().endsWith(data.repeat(20))).isTrue();
    }

    @Test
    void aWebSocketInsideNestedTlsClosesOnTheInnerCloseNotify() throws Exception {
        server.start(
                newTls(),
                newTls(),
                new Http1ServerCodec(),
                new HttpObjectAggregator(100),
                new WebSocketServerProtocolHandler("/"));
        SSLSocket secure = secure(new KeptOpen(secure(server.client, "TLSv1.3")), "TLSv1.3");
        secure.getOutputStream().write(Bytes.of(HANDSHAKE));
        assertThat(Bytes.text(secure.getInputStream().readNBytes(12))).isEqualTo("HTTP/1.1 101");

        secure.shutdownOutput();

        server.awaitClosed();
    }

    @Test
    void aCloseDoesNotWaitForEverForAClientThatStopsReading() throws IOException {
        app.onComplete((ctx, request) -> {
            ctx.writeAndFlush(ok(LARGE));
            ctx.close();
        });
        server.start(Http1Config.builder().lingerTimeout(SOON));

        server.send(get("/"));

        server.awaitClosed();
    }

    @Test
    void aHalfClosedClientThatStopsReadingIsClosed() throws IOException {
        app.onComplete((ctx, request) -> ctx.writeAndFlush(ok(LARGE)));
        server.start(Http1Config.builder().halfCloseTimeout(SOON));

        server.send(get("/"));
        server.client.shutdownOutput();

        server.awaitClosed();
    }

    @Test
    void aTunnelClosesEvenAfterTheCodecIsRemoved() throws IOException {
        app.onComplete((ctx, request) -> ctx.writeAndFlush(full(200, ""))
                .addListener(written -> ctx.pipeline().remove(Http1ServerCodec.class)));
        server.start(Http1Config.builder().halfCloseTimeout(SOON));
        server.send("CONNECT a:1 HTTP/1.1\r\nHost: a:1\r\n\r\n");
        server.readThrough("\r\n\r\n");

        server.client.shutdownOutput();

        server.awaitClosed();
    }

    @ParameterizedTest(name = "halves: {0}")
    @ValueSource(booleans = {false, true})
    void aWebSocketClosesAtOnce(boolean halves) throws IOException {
        Http1Config config = Http1Config.builder().halfCloseTimeout(NEVER).build();
        ChannelHandler aggregator = new HttpObjectAggregator(100);
        ChannelHandler webSocket = new WebSocketServerProtocolHandler("/");
        if (halves) {
            server.start(new Http1ResponseEncoder(), new Http1RequestDecoder(config), aggregator, webSocket);
        } else {
            server.start(new Http1ServerCodec(config), aggregator, webSocket);
        }
        server.send(HANDSHAKE);
        assertThat(server.readThrough("\r\n\r\n")).startsWith("HTTP/1.1 101");

        server.client.shutdownOutput();

        server.awaitClosed();
    }

    enum Failure {
        ABORT,
        REFUSED_WRITE,
        HALF_CLOSE_TIMEOUT,
        MALFORMED_REQUEST_BODY,
        CLOSE_AHEAD_OF_THE_CODEC
    }

    @ParameterizedTest
    @EnumSource
    void aCloseDelimitedBodyThatFailsEndsInAReset(Failure failure) throws IOException {
        app.onHead((ctx, request) -> {
            ctx.write(head(200, "connection", "close"));
            ctx.writeAndFlush(piece("half"));
        });
        server.start(Http1Config.builder().halfCloseTimeout(SOON));
        server.send(failure == Failure.MALFORMED_REQUEST_BODY ? Messages.CHUNKED_POST : OLD_GET);
        server.readThrough("half");

        switch (failure) {
            case ABORT -> Http1ServerCodec.abortResponse(server.channel());
            case REFUSED_WRITE -> {
                HttpHeaders unchecked = DefaultHttpHeadersFactory.trailersFactory()
                        .withValidation(false)
                        .newHeaders();
                server.channel()
                        .writeAndFlush(new DefaultLastHttpContent(Unpooled.EMPTY_BUFFER, unchecked.add("a", "\n")));
            }
            case HALF_CLOSE_TIMEOUT -> server.client.shutdownOutput();
            case MALFORMED_REQUEST_BODY -> server.send("zz\r\n");
            case CLOSE_AHEAD_OF_THE_CODEC ->
                server.channel().pipeline().firstContext().close();
        }

        assertThatThrownBy(server::readToEnd).hasMessageContaining("reset");
    }

    @Test
    void aPlainCloseEndsACloseDelimitedBody() throws IOException {
        app.onComplete((ctx, request) -> {
            ctx.write(head(200));
            ctx.writeAndFlush(Bytes.buffer(LARGE));
            ctx.close();
        });
        server.start(new Http1ServerCodec());

        server.send(OLD_GET);

        assertThat(server.readToEnd().endsWith("\r\n\r\n" + LARGE)).isTrue();
    }

    @Test
    void anAbortedChunkedBodyIsSentAsFarAsItGot() throws IOException {
        app.onComplete((ctx, request) -> {
            ctx.write(head(200));
            ctx.write(piece("half"));
            Http1ServerCodec.abortResponse(ctx.channel());
        });
        server.start(new Http1ServerCodec());

        server.send(get("/"));

        assertThat(server.readToEnd()).endsWith("4\r\nhalf\r\n");
    }

    @Test
    void anAbortSendsNoCloseNotify() throws Exception {
        SslHandler tls = newTls();
        app.onComplete((ctx, request) -> {
            ctx.write(head(200));
            ctx.write(piece("half"));
            Http1ServerCodec.abortResponse(ctx.channel());
        });
        server.start(tls, new Http1ServerCodec());
        Socket secure = secure(server.client, "TLSv1.3");

        secure.getOutputStream().write(Bytes.of(OLD_GET));

        assertThatThrownBy(() -> secure.getInputStream().readAllBytes()).hasMessageContaining("reset");
    }

    @Test
    void bothSessionsOfNestedTlsAreClosedFromTheInsideOut() throws Exception {
        SslHandler outer = newTls();
        SslHandler inner = newTls();
        server.start(outer, inner, new Http1ServerCodec());
        Socket secure = secure(secure(server.client, "TLSv1.3"), "TLSv1.3");

        secure.getOutputStream().write(Bytes.of("bad\r\n"));

        assertThat(Bytes.text(secure.getInputStream().readAllBytes())).startsWith("HTTP/1.1 400");
        eventually(() -> inner.engine().isOutboundDone() && outer.engine().isOutboundDone());
    }

    @ParameterizedTest
    @ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
    void closeNotifyAloneClosesAnIdleConnection(String protocol) throws Exception {
        server.with(ChannelOption.ALLOW_HALF_CLOSURE, false).start(newTls(), new Http1ServerCodec());
        SSLSocket secure = secure(new KeptOpen(server.client), protocol);
        secure.startHandshake();

        secure.shutdownOutput();

        server.awaitClosed();
    }

    private static SslHandler newTls() throws Exception {
        LocalhostCertificate certificate = LocalhostCertificate.get();
        return SslContextBuilder.forServer(certificate.key(), certificate.cert())
                .build()
                .newHandler(ByteBufAllocator.DEFAULT);
    }

    private static SSLSocket secure(Socket beneath, String protocol) throws Exception {
        JdkSslContext context = (JdkSslContext) SslContextBuilder.forClient()
                .sslProvider(SslProvider.JDK)
                .trustManager(LocalhostCertificate.get().cert())
                .build();
        SSLSocket secure =
                (SSLSocket) context.context().getSocketFactory().createSocket(beneath, "localhost", 0, false);
        secure.setEnabledProtocols(new String[] {protocol});
        return secure;
    }

    /** Lets TLS send close_notify without the FIN that would follow it. */
    private static final class KeptOpen extends Socket {
        private final Socket real;

        KeptOpen(Socket real) {
            this.real = real;
        }

        @Override
        public boolean isConnected() {
            return true;
        }

        @Override
        public InputStream getInputStream() throws IOException {
            return real.getInputStream();
        }

        @Override
        public OutputStream getOutputStream() throws IOException {
            return real.getOutputStream();
        }

        @Override
        public void shutdownOutput() {}
    }
}
