package dev.tautwire.netty;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.SocketTransport;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An offer puts marker handlers beside the codec. It must not overtake what is queued for another executor. */
class UpgradeOfferOrderTest {
    private final EventLoopGroup loop = SocketTransport.NIO.acquireLoop();
    private final EventExecutor executor = new DefaultEventExecutor();
    private final Channel channel = new NioSocketChannel();
    private final List<String> targets = new CopyOnWriteArrayList<>();

    @AfterEach
    void stop() {
        channel.close().syncUninterruptibly();
        LoopbackServer.eventually(() -> channel.pipeline().first() == null);
        loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
        executor.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void requestsReachAHandlerOnAnExecutorInOrder(boolean pastASkippedHandler) {
        loop.register(channel).syncUninterruptibly();
        channel.pipeline()
                .addLast(new Http1ServerCodec(
                        Http1Config.builder().maxPipelinedRequests(2).build()));
        if (pastASkippedHandler) {
            channel.pipeline().addLast(new ChannelDuplexHandler());
        }
        channel.pipeline().addLast(executor, new SimpleChannelInboundHandler<HttpRequest>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, HttpRequest request) {
                targets.add(request.uri());
            }
        });

        String first = "GET /1 HTTP/1.1\r\nHost: a\r\n\r\n";
        whileBusy(
                executor,
                loop.next(),
                () -> channel.pipeline()
                        .fireChannelRead(Bytes.buffer(first
                                + "GET /2 HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n")));

        assertBothArriveInOrder();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void requestsLeaveACodecOnAnExecutorInOrder(boolean pastASkippedHandler) {
        loop.register(channel).syncUninterruptibly();
        channel.pipeline().addLast(new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                targets.add(Bytes.consume((ByteBuf) message).substring("GET ".length(), "GET /1".length()));
                promise.setSuccess();
            }
        });
        if (pastASkippedHandler) {
            channel.pipeline().addLast(executor, new ChannelDuplexHandler());
        }
        channel.pipeline().addLast(executor, new Http1ClientCodec());
        HttpRequest offer = get("/2");
        offer.headers().add("connection", "upgrade").add("upgrade", "other");

        whileBusy(loop.next(), executor, () -> {
            channel.write(get("/1"));
            channel.write(offer);
        });
        channel.flush();

        assertBothArriveInOrder();
    }

    private void assertBothArriveInOrder() {
        LoopbackServer.eventually(() -> targets.size() == 2);
        assertThat(targets).containsExactly("/1", "/2");
    }

    private static void whileBusy(EventExecutor busy, EventExecutor other, Runnable task) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        busy.execute(done::join);
        try {
            other.submit(task).syncUninterruptibly();
        } finally {
            done.complete(null);
        }
    }

    private static HttpRequest get(String target) {
        return new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, target);
    }
}
