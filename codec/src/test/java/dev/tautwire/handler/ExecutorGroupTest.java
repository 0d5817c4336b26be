package dev.tautwire.handler;

import static dev.tautwire.handler.Servers.eventually;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.internal.LivePipelines;
import dev.tautwire.handler.life.ConnectionLimit;
import dev.tautwire.handler.life.Drain;
import dev.tautwire.handler.life.TimeoutHandler;
import dev.tautwire.handler.life.Timeouts;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import dev.tautwire.testing.Bytes;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutorGroup;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Timeouts, the limit and the drain, with the codec on an executor group. They are on it too, or on the event loop. */
class ExecutorGroupTest {
    private static final Duration SHORT = Duration.ofMillis(200);

    private final EventLoopGroup loop = Transport.best().newEventLoopGroup(1);
    private final EventExecutorGroup group = new DefaultEventExecutorGroup(1);
    private final ConnectionLimit limit = new ConnectionLimit(1);
    private final Drain drain = new Drain();
    private final LivePipelines pipelines = new LivePipelines();
    private Channel listener;

    @AfterEach
    void stop() throws Exception {
        listener.close().sync();
        drain.finish(Duration.ZERO).get(20, TimeUnit.SECONDS);
        pipelines.finish().get(20, TimeUnit.SECONDS);
        loop.shutdownGracefully(0, 2, TimeUnit.SECONDS).sync();
        group.shutdownGracefully(0, 2, TimeUnit.SECONDS).sync();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSlowHeadGets408(boolean onGroup) throws Exception {
        listen(onGroup, new Timeouts(SHORT, Duration.ZERO, Duration.ZERO));
        try (Wire wire = connect()) {
            assertThat(wire.send("GET /").readToEnd()).startsWith("HTTP/1.1 408");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aClientThatStopsReadingIsResetWhileTheGroupIsBusy(boolean onGroup) throws Exception {
        listen(onGroup, new Timeouts(Duration.ZERO, SHORT, Duration.ZERO));
        try (Wire wire = connect()) {
            wire.send(Wire.get("/large")).readThrough("\r\n\r\n");
            CountDownLatch busy = occupyGroup();
            try {
                eventually(() -> drain.size() == 0);
            } finally {
                busy.countDown();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRequestThatWaitsForTheGroupIsNotIdle(boolean onGroup) throws Exception {
        listen(onGroup, Timeouts.DEFAULTS);
        try (Wire wire = connect()) {
            wire.send(Wire.get("/")).readThrough("hello");
            CountDownLatch busy = occupyGroup();
            try {
                drain.finish(Duration.ofSeconds(20));
                wire.send(Wire.get("/"));
                Thread.sleep(700);
            } finally {
                busy.countDown();
            }
            assertThat(wire.readToEnd()).endsWith("hello");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void pastTheLimitTheAnswerHasRetryAfter(boolean onGroup) throws Exception {
        listen(onGroup, Timeouts.DEFAULTS);
        try (Wire admitted = connect()) {
            admitted.send(Wire.get("/")).readThrough("hello");
            try (Wire excess = connect()) {
                assertThat(excess.send(Wire.get("/")).readToEnd())
                        .startsWith("HTTP/1.1 503")
                        .contains("retry-after: 5\r\n");
            }
        }
    }

    private CountDownLatch occupyGroup() {
        CountDownLatch busy = new CountDownLatch(1);
        group.submit(() -> busy.await(30, TimeUnit.SECONDS));
        return busy;
    }

    private Wire connect() throws IOException {
        return Wire.to(listener.localAddress());
    }

    private void listen(boolean onGroup, Timeouts timeouts) throws InterruptedException {
        listener = Transport.best()
                .serverBootstrap(loop)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        Http1ServerCodec codec = new Http1ServerCodec();
                        channel.pipeline()
                                .addLast(group, codec)
                                .addLast(
                                        onGroup ? group : null,
                                        new TimeoutHandler(codec, timeouts),
                                        limit.newHandler(codec))
                                .addLast(new Answers());
                        drain.add(channel, codec);
                        pipelines.add(channel);
                    }
                })
                .bind(InetAddress.getLoopbackAddress(), 0)
                .sync()
                .channel();
    }

    private static final class Answers extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof HttpRequest request) {
                byte[] body = request.uri().equals("/large") ? new byte[Servers.LARGE] : Bytes.of("hello");
                ctx.writeAndFlush(new DefaultFullHttpResponse(HTTP_1_1, OK, Unpooled.wrappedBuffer(body)));
            }
            ReferenceCountUtil.release(message);
        }
    }
}
