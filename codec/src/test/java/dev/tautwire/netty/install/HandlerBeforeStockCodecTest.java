package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.GET;
import static dev.tautwire.netty.install.Wire.OK;
import static dev.tautwire.netty.install.Wire.bytes;
import static dev.tautwire.netty.install.Wire.received;
import static dev.tautwire.netty.install.Wire.sent;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.timeout.IdleStateHandler;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A handler that is added before the emptied stock codec gets bytes, and the connection keeps its state. */
class HandlerBeforeStockCodecTest {
    @RegisterExtension
    final Channels channels = new Channels();

    private final EmbeddedChannel channel = channels.open();
    private final List<String> seen = new ArrayList<>();

    @BeforeEach
    void install() {
        Http1ServerCodec.install(
                channel.pipeline().addLast("codec", new HttpServerCodec()), Http1Config.stockCompatible());
    }

    private void addTimer() {
        channel.pipeline().addBefore("codec", null, new IdleStateHandler(0, 0, 0) {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                seen.add(message instanceof ByteBuf ? "bytes in" : "object in");
                ctx.fireChannelRead(message);
            }

            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                seen.add(message instanceof ByteBuf ? "bytes out" : "object out");
                ctx.write(message, promise);
            }
        });
    }

    @Test
    void theBodyOfAFailedRequestIsStillDiscarded() {
        channel.writeInbound(bytes("POST / HTTP/1.1\r\nContent-Length: 40\r\nTransfer-Encoding: chunked\r\n\r\n"));
        channel.writeOutbound(Wire.ok());
        channel.releaseInbound();
        addTimer();
        channel.writeInbound(bytes(GET));
        assertThat(received(channel)).isEmpty();
        assertThat(seen).containsExactly("bytes in");
    }

    @Test
    void keepAliveStaysOff() {
        channel.pipeline().get(Http1ServerCodec.class).disableKeepAlive();
        addTimer();
        channel.writeInbound(bytes(GET));
        channel.writeOutbound(Wire.ok());
        assertThat(sent(channel)).contains("connection: close");
    }

    @Test
    void insideAHead() {
        channel.writeInbound(bytes(GET.substring(0, 20)));
        addTimer();
        channel.writeInbound(bytes(GET.substring(20)));
        assertThat(received(channel)).containsExactly("ours");
        assertThat(seen).containsExactly("bytes in");
    }

    @Test
    void whileTheFirstOfTwoRequestsIsDelivered() {
        channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                if (message instanceof LastHttpContent) {
                    if (ctx.pipeline().get(IdleStateHandler.class) == null) {
                        addTimer();
                    }
                    ctx.writeAndFlush(Wire.ok());
                }
                ReferenceCountUtil.release(message);
            }
        });
        channel.writeInbound(bytes(GET + GET));
        assertThat(sent(channel)).isEqualTo(OK + OK);
        assertThat(seen).containsOnly("bytes out");
    }
}
