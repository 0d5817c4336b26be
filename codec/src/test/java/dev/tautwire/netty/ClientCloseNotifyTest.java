package dev.tautwire.netty;

import static dev.tautwire.netty.RecordingClient.bodiless;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.LocalhostCertificate;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** A server that sends close_notify, and keeps its socket open. */
@ParameterizedClass
@ValueSource(strings = {"TLSv1.2", "TLSv1.3"})
class ClientCloseNotifyTest {
    private static final String UNSIZED = "HTTP/1.1 200 OK\r\n\r\nok";

    private final String protocol;
    private Http1ClientCodec codec = new Http1ClientCodec();
    private final EmbeddedClient client = new EmbeddedClient(codec);
    private final EmbeddedChannel server = new EmbeddedChannel();

    private record Session(SslHandler ours, SslHandler theirs) {}

    ClientCloseNotifyTest(String protocol) {
        this.protocol = protocol;
    }

    @AfterEach
    void close() {
        client.close();
        server.finishAndReleaseAll();
    }

    /** Adds a TLS session inside any that is there. */
    private Session secure() throws Exception {
        LocalhostCertificate certificate = LocalhostCertificate.get();
        SslHandler theirs = newServerHandler();
        SslHandler ours = SslContextBuilder.forClient()
                .sslProvider(SslProvider.JDK)
                .protocols(protocol)
                .trustManager(certificate.cert())
                .build()
                .newHandler(ByteBufAllocator.DEFAULT, "localhost", 443);
        server.pipeline().addLast(theirs);
        client.channel
                .pipeline()
                .addBefore(client.channel.pipeline().context(codec).name(), null, ours);
        exchangeBytes();
        assertThat(ours.handshakeFuture().isSuccess()).isTrue();
        return new Session(ours, theirs);
    }

    private void exchangeBytes() {
        for (String output = client.sent();
                !output.isEmpty() || !server.outboundMessages().isEmpty();
                output = client.sent()) {
            server.writeInbound(Bytes.buffer(output));
            while (!server.outboundMessages().isEmpty()) {
                client.receive(Bytes.consume(server.readOutbound()));
            }
        }
    }

    private void answer(String response) {
        client.write(bodiless("GET"));
        server.writeOutbound(Bytes.buffer(response));
        exchangeBytes();
    }

    private void end(Session session) {
        session.theirs.closeOutbound();
        exchangeBytes();
    }

    @Test
    void theBodyEndsBeforeTheEventIsPassedOn() throws Exception {
        Session tls = secure();
        List<String> atEvent = new ArrayList<>();
        client.channel
                .pipeline()
                .addAfter(client.channel.pipeline().context(codec).name(), null, new ChannelInboundHandlerAdapter() {
                    @Override
                    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
                        if (event instanceof SslCloseCompletionEvent) {
                            atEvent.addAll(client.log);
                        }
                    }
                });
        answer(UNSIZED);
        end(tls);

        assertThat(atEvent).containsExactly("200 ok");
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aCloseByAListenerThatHearsOfItFirstDoesNotLoseTheEnd() throws Exception {
        Session tls = secure();
        tls.ours.sslCloseFuture().addListener(ended -> client.channel.close());
        answer(UNSIZED);
        end(tls);

        assertThat(client.log).containsExactly("200 ok");
    }

    @Test
    void anIdleConnectionIsNoLongerReusable() throws Exception {
        Session tls = secure();
        answer("HTTP/1.1 204 No Content\r\n\r\n");
        assertThat(codec.isReusable()).isTrue();
        end(tls);

        assertThat(codec.isReusable()).isFalse();
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aBodyWithALengthIsCutOffByIt() throws Exception {
        Session tls = secure();
        answer("HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nok");
        end(tls);

        assertThat(client.log).containsExactly("!INCOMPLETE_BODY");
    }

    @Test
    void insideAProxysSessionTheOriginsAlertEndsTheBody() throws Exception {
        secure();
        Session origin = secure();
        answer(UNSIZED);
        end(origin);

        assertThat(client.log).containsExactly("200 ok");
    }

    @Test
    void theProxysAlertDoesNot() throws Exception {
        Session proxy = secure();
        secure();
        answer(UNSIZED);
        end(proxy);
        client.peerCloses();

        assertThat(client.log).containsExactly("!INCOMPLETE_BODY");
    }

    @Test
    void withTheLeniencyABodyEndsWithoutIt() throws Exception {
        Http1ClientCodec strict = codec;
        codec = new Http1ClientCodec(Http1Config.builder()
                .responseLeniencies(Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY)
                .build());
        client.channel.pipeline().replace(strict, null, codec);
        secure();
        answer(UNSIZED);
        client.peerCloses();

        assertThat(client.log).endsWith("200 ok").noneMatch(entry -> entry.startsWith("!"));
    }

    @Test
    void aSessionBehindTheCodecIsNotWaitedFor() throws Exception {
        client.write(bodiless("GET"));
        client.receive(UNSIZED);
        client.channel.pipeline().addLast(newServerHandler());
        client.peerCloses();

        assertThat(client.log).containsExactly("200 ok");
    }

    private static SslHandler newServerHandler() throws Exception {
        LocalhostCertificate certificate = LocalhostCertificate.get();
        return SslContextBuilder.forServer(certificate.key(), certificate.cert())
                .sslProvider(SslProvider.JDK)
                .build()
                .newHandler(ByteBufAllocator.DEFAULT);
    }
}
