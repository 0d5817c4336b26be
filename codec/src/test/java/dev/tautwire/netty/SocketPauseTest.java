package dev.tautwire.netty;

import static dev.tautwire.netty.LoopbackServer.eventually;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.upgrade.UpgradeHandler;
import dev.tautwire.handler.upgrade.WebSocketUpgrader;
import dev.tautwire.netty.internal.channel.ReadGate;
import dev.tautwire.route.Call;
import dev.tautwire.route.Router;
import dev.tautwire.testing.Conversation;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.DefaultEventExecutor;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The pauses of the router and of WebSockets, on real transports. */
@ParameterizedClass
@EnumSource(LoopbackServer.Io.class)
class SocketPauseTest {
    private static final int FLOOD = 1 << 20;
    private static final int LARGEST_READ = 64 * 1024;
    private static final String EMPTY_FRAME = "\u0082\u0080\0\0\0\0";

    @AutoClose
    private final LoopbackServer server;

    SocketPauseTest(LoopbackServer.Io io) {
        server = new LoopbackServer(io);
    }

    @Test
    void aBodyStaysInTheSocketUntilTheRouteAndTheApplicationBothWantIt() throws IOException {
        CompletableFuture<Call> call = new CompletableFuture<>();
        server.start(
                new Http1ServerCodec(),
                Router.builder().fallback(call::complete).build().newHandler());
        LoopbackServer.sendInBackground(
                server.client,
                "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: " + FLOOD + "\r\n\r\n" + "x".repeat(FLOOD));
        eventually(() -> ReadGate.isPaused(server.channel()));
        server.settle();
        long read = server.bytesRead.get();
        assertThat(read).isLessThanOrEqualTo(LARGEST_READ);

        server.channel().config().setAutoRead(false);
        call.join().execute(it -> it.readBody(FLOOD, body -> it.respond(OK, "got " + body.length)));
        server.settle();
        assertThat(server.bytesRead).hasValue(read);

        server.channel().config().setAutoRead(true);
        assertThat(server.readThrough("got " + FLOOD)).startsWith("HTTP/1.1 200");
    }

    @Test
    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups, but people have them.
    void aRouterOnAnotherExecutorPausesToo() throws IOException {
        DefaultEventExecutor executor = new DefaultEventExecutor();
        try {
            server.start(new Http1ServerCodec());
            ChannelPipeline pipeline = server.channel().pipeline();
            pipeline.remove(server.app)
                    .addLast(
                            executor,
                            Router.builder().fallback(call -> {}).build().newHandler());
            server.send(Messages.request("POST /", "Content-Length: 100") + "x");
            eventually(() -> ReadGate.isPaused(server.channel()));
            // A read that was under way may still complete.
            for (int read = 0; read < 2; read++) {
                server.settle();
                server.send("x");
            }
            server.settle();
            long read = server.bytesRead.get();

            server.send("x");
            server.settle();
            assertThat(server.bytesRead).hasValue(read);
            pipeline.firstContext().close();
            eventually(() -> pipeline.first() == null);
        } finally {
            executor.shutdownGracefully(0, 0, TimeUnit.SECONDS);
        }
    }

    @Test
    void aWebSocketIsNotReadWhileItIsUnwritable() throws IOException {
        openWebSocket();
        long read = server.bytesRead.get();
        setWritable(false);
        server.send(EMPTY_FRAME);
        server.channel().read();
        server.settle();
        assertThat(server.bytesRead).hasValue(read);

        setWritable(true);
        eventually(() -> server.bytesRead.get() == read + EMPTY_FRAME.length());
    }

    @Test
    void aClosingWebSocketReadsToTheEndWithAutoReadOff() throws IOException {
        openWebSocket();
        Channel channel = server.channel();
        channel.config().setAutoRead(false);
        channel.close();
        assertThat(server.readToEnd()).startsWith("\u0088");

        for (int i = 0; i < 3; i++) {
            long read = server.bytesRead.get();
            server.send(EMPTY_FRAME);
            eventually(() -> server.bytesRead.get() > read);
        }
        assertThat(channel.config().isAutoRead()).isFalse();
    }

    private void openWebSocket() throws IOException {
        server.start(new Http1ServerCodec(), new UpgradeHandler(List.of(WebSocketUpgrader.of(Discard::new))));
        server.send(Conversation.request(
                "GET /",
                "Connection: upgrade",
                "Upgrade: websocket",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="));
        server.readThrough("\r\n\r\n");
        server.settle();
    }

    private void setWritable(boolean writable) {
        server.channel().unsafe().outboundBuffer().setUserDefinedWritability(1, writable);
        server.settle();
    }

    private static final class Discard extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            ReferenceCountUtil.release(message);
        }
    }
}
