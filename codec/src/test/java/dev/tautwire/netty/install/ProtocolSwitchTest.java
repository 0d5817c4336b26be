package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.bytes;
import static dev.tautwire.netty.install.Wire.received;
import static dev.tautwire.netty.install.Wire.sent;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A host rebuilds its pipeline while the message that switches protocol is still being delivered. */
class ProtocolSwitchTest {
    enum Renewal {
        REMOVE_AND_ADD,
        ADD_FIRST,
        REPLACE,
        /** The tunnel's first request is written before the 200 has ended. */
        WRITE_AT_ONCE
    }

    @RegisterExtension
    final Channels channels = new Channels();

    @ParameterizedTest
    @MethodSource("dev.tautwire.netty.install.LateHandlers#cases")
    void theEndOfTheMessageGoesWhereItDoesWithStock(LateHandlers.Case late) {
        assertThat(late.withOurs()).isNotEmpty().isEqualTo(late.withStock());
    }

    @ParameterizedTest
    @EnumSource
    void aStockCodecThatIsRenewedForATunnelIsTakenOver(Renewal renewal) {
        for (Http1Config config : List.of(Http1Config.defaults(), Http1Config.stockCompatible())) {
            for (Class<?> moment : List.of(HttpResponse.class, LastHttpContent.class)) {
                EmbeddedChannel channel = channels.open();
                channel.pipeline().addLast("codec", new HttpClientCodec()).addLast(new Renewer(renewal, moment));
                Http1ClientCodec.install(channel.pipeline(), config);
                channel.writeOutbound(Wire.get().setMethod(HttpMethod.CONNECT).setUri("a:80"));
                assertThat(sent(channel)).startsWith("CONNECT");

                channel.writeInbound(bytes("HTTP/1.1 200 OK\r\n\r\n"));
                if (renewal == Renewal.WRITE_AT_ONCE) {
                    assertThat(sent(channel)).isEqualTo(Wire.GET);
                    channel.writeInbound(bytes(Wire.OK));
                }

                assertThat(received(channel)).containsOnly("ours");
                InstallTest.assertFetches(channel);
            }
        }
    }

    private static final class Renewer extends ChannelInboundHandlerAdapter {
        private final Renewal renewal;
        private final Class<?> moment;

        Renewer(Renewal renewal, Class<?> moment) {
            this.renewal = renewal;
            this.moment = moment;
        }

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (moment.isInstance(message) && ctx.pipeline().get("codec") != null) {
                renew(ctx);
            }
            ctx.fireChannelRead(message);
        }

        private void renew(ChannelHandlerContext ctx) {
            if (renewal == Renewal.REPLACE) {
                ctx.pipeline().replace("codec", "renewed", new HttpClientCodec());
                return;
            }
            ctx.pipeline().remove("codec");
            if (renewal == Renewal.ADD_FIRST) {
                ctx.pipeline().addFirst(new HttpClientCodec());
            } else {
                ctx.pipeline().addBefore(ctx.name(), null, new HttpClientCodec());
            }
            if (renewal == Renewal.WRITE_AT_ONCE) {
                ctx.channel().writeAndFlush(Wire.get());
            }
        }
    }
}
