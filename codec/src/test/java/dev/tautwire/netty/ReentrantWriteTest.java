package dev.tautwire.netty;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.WriteBufferWaterMark;
import org.junit.jupiter.api.Test;

/** A large piece leaves as several buffers, and the first of them can make the channel unwritable. */
class ReentrantWriteTest {
    @Test
    void aWriteFromAWritabilityEventFollowsTheWholeOfTheWriteThatCausedIt() {
        String large = "a".repeat(0x800);
        try (EmbeddedServer server = new EmbeddedServer().start(new Http1ServerCodec())) {
            server.receive(Messages.get("/"));
            server.write(Messages.head(200));
            server.sent();
            server.channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(1, 2));
            server.channel.pipeline().addFirst(new ChannelInboundHandlerAdapter() {
                @Override
                public void channelWritabilityChanged(ChannelHandlerContext ctx) {
                    ctx.pipeline().remove(this).writeAndFlush(Messages.last("b"));
                }
            });

            server.write(Messages.piece(large));

            assertThat(server.sent()).isEqualTo("800\r\n" + large + "\r\n1\r\nb\r\n0\r\n\r\n");
        }
    }
}
