package dev.tautwire.netty;

import static dev.tautwire.netty.LoopbackServer.eventually;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.post;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.LocalhostCertificate;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.net.Socket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(LoopbackServer.Io.class)
class TlsTest {
    private static SslContext serverContext;
    private static JdkSslContext clientContext;

    @AutoClose
    private final LoopbackServer server;

    private final SslHandler tls = serverContext.newHandler(ByteBufAllocator.DEFAULT);

    TlsTest(LoopbackServer.Io io) {
        server = new LoopbackServer(io);
    }

    @BeforeAll
    static void createContexts() throws Exception {
        LocalhostCertificate certificate = LocalhostCertificate.get();
        serverContext = SslContextBuilder.forServer(certificate.key(), certificate.cert())
                .build();
        clientContext = (JdkSslContext) SslContextBuilder.forClient()
                .sslProvider(SslProvider.JDK)
                .trustManager(certificate.cert())
                .build();
    }

    @Test
    void pipelinedRequestsAreAnsweredAndTheSessionIsClosedProperly() throws IOException {
        String body = "x".repeat(200_000);
        server.app.onComplete((ctx, request) -> ctx.executor().execute(() -> ctx.writeAndFlush(ok(request.uri()))));

        String output = exchange(get("/a") + post(body) + get("/c", "Connection: close"));

        assertThat(statuses(output)).containsExactly(200, 200, 200);
        assertThat(server.app.completed).containsExactly("GET /a", "POST / " + body, "GET /c");
    }

    @Test
    void readingPausesBehindAHeldRequest() throws Exception {
        Socket secure = connect();
        String flood = get("/slow") + post("x".repeat(8000)).repeat(500) + get("/end", "Connection: close");
        LoopbackServer.sendInBackground(secure, flood);
        eventually(() -> server.bytesRead.get() > Http1Config.defaults().maxReadAhead());
        server.settle();
        assertThat(server.bytesRead).hasValueLessThan(flood.length() / 10);

        server.app.answerWithTarget();
        server.channel().writeAndFlush(ok(""));

        assertThat(statuses(Bytes.text(secure.getInputStream().readAllBytes()))).hasSize(502);
    }

    @Test
    void aRefusalSurvivesUnreadInput() throws IOException {
        String output = exchange(get("/", "A : b") + "x".repeat(4 << 20));

        assertThat(statuses(output)).containsExactly(400);
        assertThat(server.app.errors).isEmpty();
    }

    @Test
    void aBodyEndedByCloseIsFollowedByCloseNotify() throws IOException {
        server.app.onComplete((ctx, request) -> {
            ctx.write(head(200));
            ctx.writeAndFlush(last("ok"));
        });

        assertThat(exchange("GET / HTTP/1.0\r\n\r\n")).endsWith("\r\n\r\nok");
        assertThat(tls.engine().isOutboundDone()).isTrue();
    }

    @Test
    void aTlsHelloOnAPlainPortIsRefusedAtOnce() throws IOException {
        server.start(new Http1ServerCodec());

        server.send("\u0016");

        assertThat(statuses(server.readToEnd())).containsExactly(400);
    }

    private String exchange(String input) throws IOException {
        Socket secure = connect();
        secure.getOutputStream().write(Bytes.of(input));
        return Bytes.text(secure.getInputStream().readAllBytes());
    }

    private Socket connect() throws IOException {
        server.start(tls, new Http1ServerCodec());
        return clientContext.context().getSocketFactory().createSocket(server.client, "localhost", 0, false);
    }
}
