package dev.tautwire.netty.internal.server;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpServerCodec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FallbackCloserTest {
    private final EmbeddedChannel channel = new EmbeddedChannel();

    @AfterEach
    void close() {
        channel.finishAndReleaseAll();
    }

    static List<ChannelHandler> codecs() {
        return List.of(
                new HttpServerCodec(),
                new HttpRequestDecoder(),
                new Http1ServerCodec(Http1Config.stockCompatible().toBuilder()
                        .halfCloseTimeout(Duration.ofSeconds(30))
                        .build()));
    }

    @ParameterizedTest
    @MethodSource("codecs")
    void aRequestThatIsNeverAnsweredHoldsTheSocketForThirtySeconds(ChannelHandler codec) {
        requestAndEnd(codec);
        pass(29);
        assertThat(channel.isOpen()).isTrue();
        pass(2);
        assertThat(channel.isOpen()).isFalse();
    }

    static List<ChannelHandler> withoutTimeout() {
        return List.of(new Http1ServerCodec(Http1Config.stockCompatible()), new ChannelInboundHandlerAdapter());
    }

    @ParameterizedTest
    @MethodSource("withoutTimeout")
    void thePresetAndOtherProtocolsMayTakeTheirTime(ChannelHandler codec) {
        requestAndEnd(codec);
        pass(600);

        assertThat(channel.isOpen()).isTrue();
    }

    @Test
    void theProgramsFirstHandlerStaysFirst() {
        ChannelHandler preamble = new ChannelInboundHandlerAdapter();
        channel.pipeline().addLast(FallbackCloser.NAME, new FallbackCloser()).addLast(preamble, new HttpServerCodec());
        channel.pipeline().fireChannelActive();

        assertThat(channel.pipeline().removeFirst()).isSameAs(preamble);
        assertThat(channel.pipeline().first()).isInstanceOf(FallbackCloser.class);
    }

    @Test
    void aCodecThatComesAfterTheEndOfInputHasItsOwnTimeout() {
        requestAndEnd(new ChannelInboundHandlerAdapter());
        channel.pipeline()
                .addLast(new Http1ServerCodec(Http1Config.builder()
                        .halfCloseTimeout(Duration.ofMinutes(1))
                        .build()));
        pass(31);
        assertThat(channel.isOpen()).isTrue();
    }

    private void requestAndEnd(ChannelHandler codec) {
        channel.freezeTime();
        channel.pipeline().addLast(FallbackCloser.NAME, new FallbackCloser()).addLast(codec);
        channel.writeInbound(Unpooled.copiedBuffer("GET / HTTP/1.1\r\nHost: a\r\n\r\n", US_ASCII));
        channel.pipeline().fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
        channel.runPendingTasks();
    }

    private void pass(int seconds) {
        channel.advanceTimeBy(seconds, TimeUnit.SECONDS);
        channel.runPendingTasks();
    }
}
