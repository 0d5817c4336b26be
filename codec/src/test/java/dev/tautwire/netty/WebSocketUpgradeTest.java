package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.NettyFeature;
import dev.tautwire.testing.Split;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

@ParameterizedClass(name = "halves: {0}, aggregator: {1}")
@CsvSource({"false, false", "false, true", "true, false", "true, true"})
class WebSocketUpgradeTest {
    // The key and its answer are the example of RFC 6455 section 1.3.
    private static final String HANDSHAKE = get(
            "/ws",
            "Connection: Upgrade",
            "Upgrade: websocket",
            "Sec-WebSocket-Version: 13",
            "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==");
    private static final String ACCEPT = "s3pPLMBiTxaQ9kYGzzhZRbK+xOo=";
    private static final String MASKED_FRAME = "\u0081\u0082\0\0\0\0hi";
    private static final String UNMASKED_FRAME = "\u0081\u0002hi";

    private final boolean halves;
    private final boolean aggregator;

    WebSocketUpgradeTest(boolean halves, boolean aggregator) {
        this.halves = halves;
        this.aggregator = aggregator;
    }

    @Test
    void aFrameRightBehindTheHandshakeIsEchoedAtEverySplit() {
        for (Split split : Split.of(Bytes.of(HANDSHAKE + MASKED_FRAME))) {
            try (EmbeddedServer server = start()) {
                server.receive(split);

                assertThat(server.sent())
                        .as("%s", split)
                        .startsWith("HTTP/1.1 101 ")
                        .contains(ACCEPT)
                        .doesNotContainIgnoringCase("content-length")
                        .endsWith("\r\n\r\n" + UNMASKED_FRAME);
                assertThat(server.app.errors).isEmpty();
            }
        }
    }

    @Test
    void nothingOfTheCodecStaysInThePipeline() {
        try (EmbeddedServer server = start()) {
            server.receive(HANDSHAKE);

            assertThat(server.channel.pipeline().toMap().values())
                    .filteredOn(handler -> handler.getClass().getName().startsWith("dev.tautwire"))
                    .hasExactlyElementsOfTypes(Echo.class, RecordingApplication.class);
        }
    }

    @Test
    void aHeldHandshakeCompletesInItsTurn() {
        try (EmbeddedServer server = start()) {
            server.receive(get("/first") + HANDSHAKE + MASKED_FRAME);

            server.write(ok("first"));

            assertThat(server.sent()).contains("firstHTTP/1.1 101 ").endsWith(UNMASKED_FRAME);
        }
    }

    @Test
    void aDeclinedOfferLeavesHttpAndALaterHandshakeWorking() {
        try (EmbeddedServer server = start()) {
            server.app.answerWithTarget();

            server.receive(HANDSHAKE.replace("/ws", "/other") + get("/plain") + HANDSHAKE + MASKED_FRAME);

            String output = server.sent();
            assertThat(statuses(output)).containsExactly(200, 200, 101);
            assertThat(output).endsWith(UNMASKED_FRAME);
        }
    }

    @Test
    void aProtocolErrorIsAnsweredWithAnEncodedCloseFrame() {
        NettyFeature.EMBEDDED_CHANNEL_DEFERS_TASKS.assume();
        try (EmbeddedServer server = start()) {
            server.receive(HANDSHAKE);
            server.sent();

            server.receive(UNMASKED_FRAME);

            assertThat(server.sent()).startsWith("\u0088");
        }
    }

    @Test
    void aHandlerAddedBehindTheCodecDuringTheHandshakeSeesFrames() {
        assumeFalse(halves, "the standalone decoder is itself replaced");
        try (EmbeddedServer server = start()) {
            ChannelPipeline pipeline = server.channel.pipeline();
            String codec = pipeline.context(Http1ServerCodec.class).name();
            pipeline.addAfter(codec, null, new ChannelInboundHandlerAdapter() {
                @Override
                public void channelRead(ChannelHandlerContext ctx, Object message) {
                    pipeline.remove(this).addAfter(codec, null, new Echo());
                    ctx.fireChannelRead(message);
                }
            });
            pipeline.remove(Echo.class);

            server.receive(HANDSHAKE + MASKED_FRAME);
            server.receive(MASKED_FRAME);

            assertThat(server.sent()).endsWith("\r\n\r\n" + UNMASKED_FRAME + UNMASKED_FRAME);
        }
    }

    private EmbeddedServer start() {
        List<ChannelHandler> handlers = new ArrayList<>(
                halves
                        ? List.of(new Http1ResponseEncoder(), new Http1RequestDecoder())
                        : List.of(new Http1ServerCodec()));
        if (aggregator) {
            handlers.add(new HttpObjectAggregator(100));
        }
        handlers.addAll(List.of(new WebSocketServerProtocolHandler("/ws"), new Echo()));
        return new EmbeddedServer().start(handlers.toArray(ChannelHandler[]::new));
    }

    private static final class Echo extends SimpleChannelInboundHandler<TextWebSocketFrame> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, TextWebSocketFrame frame) {
            ctx.writeAndFlush(frame.retain());
        }
    }
}
