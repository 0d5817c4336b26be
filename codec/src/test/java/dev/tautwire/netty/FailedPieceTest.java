package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.piece;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** A piece that cannot be sent ends its message, and takes no more than that with it. */
class FailedPieceTest {
    @Test
    void nothingFollowsAPieceThatWasReleased() {
        try (EmbeddedServer server = new EmbeddedServer().start(new Http1ServerCodec())) {
            ByteBuf released = Unpooled.buffer().writeByte('b');
            released.release();
            server.receive(Messages.get("/"));
            server.write(
                    Messages.head(200, "content-length", "3"),
                    piece("a"),
                    new DefaultHttpContent(released),
                    Messages.last("c"));

            assertThat(server.sent()).endsWith("\r\n\r\na");
            assertThat(server.isOpen()).isFalse();
        }
    }

    @Test
    void anEarlyAnswerIsReadThoughChunksHaveFailedOnAShutOutput() throws IOException {
        try (LoopbackClient client = new LoopbackClient(Transport.nio())) {
            client.connect(new Http1ClientCodec());
            client.channel
                    .writeAndFlush(new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, "/"))
                    .syncUninterruptibly();
            ((DuplexChannel) client.channel).shutdownOutput().syncUninterruptibly();
            ChannelFuture failed = client.channel
                    .eventLoop()
                    .submit(() -> {
                        client.channel.write(piece("a"));
                        return client.channel.writeAndFlush(piece("b"));
                    })
                    .syncUninterruptibly()
                    .getNow();
            assertThat(failed.awaitUninterruptibly().isSuccess()).isFalse();

            client.send("HTTP/1.1 413 Too Large\r\nContent-Length: 2\r\n\r\nno");
            client.awaitLog(1);
            assertThat(client.app.log).startsWith("413 no");
        }
    }
}
