package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.OFFER;
import static dev.tautwire.netty.install.Wire.SWITCH;
import static dev.tautwire.netty.install.Wire.bytes;
import static dev.tautwire.netty.install.Wire.handlers;
import static dev.tautwire.netty.install.Wire.received;
import static dev.tautwire.netty.install.Wire.sent;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1ServerCodec;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A proxy that has passed a 101 on removes every handler that a snapshot of its pipeline holds. */
class RemovalOrderTest {
    @RegisterExtension
    final Channels channels = new Channels();

    private static void strip(ChannelPipeline pipeline, int seed) {
        List<ChannelHandler> snapshot = new ArrayList<>(pipeline.toMap().values());
        Collections.shuffle(snapshot, new Random(seed * 7919L));
        snapshot.forEach(pipeline::remove);
    }

    private static ChannelHandler onLastContent(Consumer<ChannelHandlerContext> action) {
        return new SimpleChannelInboundHandler<HttpObject>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, HttpObject message) {
                if (message instanceof LastHttpContent) {
                    action.accept(ctx);
                }
            }
        };
    }

    @ParameterizedTest
    @CsvSource({"false,false", "false,true", "true,false", "true,true"})
    void serverHandlersGoInAnyOrder(boolean installed, boolean duringRead) {
        for (int order = 0; order < 60; order++) {
            int seed = order;
            EmbeddedChannel channel = channels.open(installed ? new HttpServerCodec() : new Http1ServerCodec());
            Http1ServerCodec.install(channel.pipeline());
            Runnable switchOver = () -> {
                channel.pipeline().writeAndFlush(Wire.switching());
                strip(channel.pipeline(), seed);
            };
            channel.pipeline().addLast(onLastContent(ctx -> {
                if (duringRead) {
                    switchOver.run();
                }
            }));
            channel.writeInbound(bytes(OFFER + "early\r\n"));
            if (!duringRead) {
                switchOver.run();
            }
            assertThat(sent(channel)).isEqualTo(SWITCH);
            assertIsTunnel(channel);
        }
    }

    @ParameterizedTest
    @CsvSource({"false,false", "false,true", "true,false", "true,true"})
    void clientHandlersGoInAnyOrder(boolean installed, boolean duringRead) {
        for (int order = 0; order < 60; order++) {
            int seed = order;
            EmbeddedChannel channel = channels.open(installed ? new HttpClientCodec() : new Http1ClientCodec());
            Http1ClientCodec.install(channel.pipeline());
            channel.pipeline().addLast(onLastContent(ctx -> {
                if (duringRead) {
                    strip(channel.pipeline(), seed);
                }
            }));
            channel.writeOutbound(Wire.upgrading(Wire.get()));
            assertThat(sent(channel)).startsWith("GET");
            channel.writeInbound(bytes(SWITCH + "early\r\n"));
            if (!duringRead) {
                strip(channel.pipeline(), seed);
            }
            assertIsTunnel(channel);
        }
    }

    private static void assertIsTunnel(EmbeddedChannel channel) {
        assertThat(handlers(channel)).isEmpty();
        assertThat(received(channel)).containsExactly("early\r\n");
    }
}
