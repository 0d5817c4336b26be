package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.RecordingClient.bodiless;
import static dev.tautwire.netty.RecordingClient.streamed;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a client connection ends, with the codec and with the halves, of which only one is given the configuration. */
@ParameterizedClass
@EnumSource
class ClientEndingTest {
    private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";
    private static final String UNSIZED = "HTTP/1.1 200 OK\r\n\r\nok";

    enum Layout {
        CODEC,
        CONFIGURED_ENCODER_FIRST,
        CONFIGURED_ENCODER_LAST,
        CONFIGURED_DECODER_FIRST,
        CONFIGURED_DECODER_LAST
    }

    private final Layout layout;

    @AutoClose
    private EmbeddedClient client;

    ClientEndingTest(Layout layout) {
        this.layout = layout;
    }

    private void start(Http1Config.Builder builder) {
        Http1Config config = builder.build();
        client = switch (layout) {
            case CODEC -> new EmbeddedClient(new Http1ClientCodec(config));
            case CONFIGURED_ENCODER_FIRST ->
                new EmbeddedClient(new Http1RequestEncoder(config), new Http1ResponseDecoder());
            case CONFIGURED_ENCODER_LAST ->
                new EmbeddedClient(new Http1ResponseDecoder(), new Http1RequestEncoder(config));
            case CONFIGURED_DECODER_FIRST ->
                new EmbeddedClient(new Http1ResponseDecoder(config), new Http1RequestEncoder());
            case CONFIGURED_DECODER_LAST ->
                new EmbeddedClient(new Http1RequestEncoder(), new Http1ResponseDecoder(config));
        };
        client.channel.freezeTime();
    }

    private void start() {
        start(Http1Config.builder());
    }

    private void halfClose() {
        client.channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        client.channel.runPendingTasks();
    }

    private void pass(int seconds) {
        for (int second = 0; second < seconds; second++) {
            client.channel.advanceTimeBy(1, SECONDS);
            client.channel.runPendingTasks();
        }
    }

    private void openTunnel() {
        client.write(bodiless("CONNECT"));
        client.receive("HTTP/1.1 200 OK\r\n\r\n");
        client.sent();
    }

    @Test
    void theConfigurationHoldsInBothDirections() {
        start(Http1Config.builder().validateHost(false).maxBodySize(1));

        assertThat(client.write(bodiless("GET", "host", "a", "host", "b")).isSuccess())
                .isTrue();
        client.receive(OK);
        assertThat(client.log).containsExactly("!BODY_TOO_LARGE");
    }

    /** One more buffer behind a half-close would stall io_uring. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theCloseWaitsForTheUploadWithoutAWriteOfItsOwn(boolean voidPromise) {
        start();
        client.write(new DefaultHttpRequest(
                HttpVersion.HTTP_1_1, HttpMethod.PUT, "/", new DefaultHttpHeaders().add("content-length", 2)));
        client.receive(OK);
        halfClose();
        List<ChannelPromise> unsent = new ArrayList<>();
        client.channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                ReferenceCountUtil.release(message);
                unsent.add(promise);
            }
        });

        client.channel.writeAndFlush(
                Messages.last("ok"), voidPromise ? client.channel.voidPromise() : client.channel.newPromise());
        assertThat(unsent).hasSize(1);
        assertThat(client.channel.isOpen()).isTrue();

        unsent.get(0).setSuccess();
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void withNothingOwedAHalfCloseIsPassedOnAndCloses() {
        start();
        client.write(bodiless("GET"));
        client.receive(UNSIZED);
        halfClose();

        assertThat(client.log).containsExactly("200 ok");
        assertThat(client.app.events).containsExactly(ChannelInputShutdownEvent.INSTANCE);
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void anUploadGoesOnAfterAHalfCloseAndItsEndCloses() {
        start();
        client.write(streamed("PUT", "content-length", "2"));
        client.receive(OK);
        halfClose();
        client.write(piece("a"));
        client.channel.write(last("b"));

        assertThat(client.sent()).endsWith("\r\n\r\nab");
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aHalfClosedTunnelLastsForAsLongAsItWrites() {
        start(Http1Config.builder().halfCloseTimeout(Duration.ofSeconds(10)));
        openTunnel();
        halfClose();
        for (int round = 0; round < 5; round++) {
            pass(9);
            client.write(Bytes.buffer("x"));
        }
        assertThat(client.sent()).isEqualTo("xxxxx");

        pass(16);
        assertThat(client.channel.isOpen()).isFalse();
    }

    @Test
    void aTimeoutOfZeroLeavesItOpen() {
        start(Http1Config.builder().halfCloseTimeout(Duration.ZERO));
        openTunnel();
        halfClose();
        pass(100);

        assertThat(client.channel.isOpen()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"idle", "answered", "pipelined"})
    void anErrorCountsOnlyAgainstItsOwnExchange(String when) {
        start();
        client.write(bodiless("GET"));
        if (when.equals("pipelined")) {
            client.write(bodiless("GET"));
        }
        client.receive(when.equals("idle") ? OK : OK.substring(0, 20));
        client.channel.pipeline().fireExceptionCaught(new IOException("from a handler ahead"));
        client.receive(when.equals("idle") ? "\r\n" : OK.substring(20));
        if (!when.equals("pipelined")) {
            client.write(bodiless("GET"));
        }
        client.receive(UNSIZED);
        client.peerCloses();

        assertThat(client.log).containsExactlyInAnyOrder("200 ok", "IOException", "200 ok");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRequestAfterThePeersEndFailsAsPoolsExpect(boolean half) {
        start();
        List<Throwable> causes = new ArrayList<>();
        ChannelHandler writer = new ChannelInboundHandlerAdapter() {
            @Override
            public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
                channelInactive(ctx);
            }

            @Override
            public void channelInactive(ChannelHandlerContext ctx) {
                causes.add(ctx.write(streamed("PUT")).cause());
                causes.add(ctx.write(last("a")).cause());
            }
        };
        client.channel.pipeline().replace(client.app, null, writer);
        if (half) {
            halfClose();
        } else {
            client.peerCloses();
        }

        assertThat(causes).hasSize(half ? 4 : 2).hasOnlyElementsOfType(ClosedChannelException.class);
    }
}
