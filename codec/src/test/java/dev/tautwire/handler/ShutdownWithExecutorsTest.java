package dev.tautwire.handler;

import static dev.tautwire.handler.Wire.get;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.upgrade.H2cUpgrader;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A handler on a busy executor, and one behind it on the event loop, which the server must not stop too soon. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ShutdownWithExecutorsTest {
    private final Servers servers = new Servers();
    private final EventExecutor executor = new DefaultEventExecutor();
    private final CountDownLatch busy = new CountDownLatch(1);
    private final CountDownLatch proceed = new CountDownLatch(1);
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final Http1ServerBuilder builder = servers.builder().shutdownTimeout(Duration.ZERO);

    @AfterEach
    void stop() throws InterruptedException {
        proceed.countDown();
        servers.close();
        executor.shutdownGracefully(0, 5, SECONDS).await();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theLastEventsOfAConnectionArrive(boolean closedBeforeShutdown) throws Exception {
        Http1Server server =
                servers.start(builder.application(this::addHandlers).closeAtEndOfInput(true));
        try (Wire client = Wire.to(server).send(get("/"))) {
            busy.await();
            if (closedBeforeShutdown) {
                client.close();
                Servers.eventually(() -> server.activeConnections() == 0);
            }
            closeWhileBusy(server);
        }
        assertThat(events).containsExactly("request", "inactive", "removed");
    }

    @Test
    void theLastEventsOfAnHttp2StreamArrive() throws Exception {
        Http1Server server = servers.start(builder.upgrader(new H2cUpgrader(new ChannelInitializer<Channel>() {
            @Override
            protected void initChannel(Channel stream) {
                addHandlers(stream.pipeline());
            }
        })));
        try (Wire client = Wire.to(server)) {
            client.send(get("/", "Connection: Upgrade, HTTP2-Settings", "Upgrade: h2c", "HTTP2-Settings: AAMAAABk"));
            busy.await();
            closeWhileBusy(server);
        }
        assertThat(events).containsExactly("request", "inactive", "removed");
    }

    @Test
    void anExecutorThatStaysBusyCannotHoldTheServerOpen() throws Exception {
        Http1Server server = servers.start(builder.application(this::addHandlers));
        try (Wire client = Wire.to(server)) {
            client.send(get("/"));
            busy.await();
            assertThat(server.shutdown()).succeedsWithin(Duration.ofSeconds(20));
        }
    }

    private void addHandlers(ChannelPipeline pipeline) {
        pipeline.addLast(executor, new Blocking()).addLast(new Recording());
    }

    private void closeWhileBusy(Http1Server server) {
        // Time for a shutdown that does not wait for the executor.
        server.shutdown().completeOnTimeout(null, 300, MILLISECONDS).join();
        proceed.countDown();
        server.close();
    }

    private final class Blocking extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) throws InterruptedException {
            busy.countDown();
            proceed.await();
            ctx.fireChannelRead(message);
        }
    }

    private final class Recording extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof HttpRequest || message instanceof Http2HeadersFrame) {
                events.add("request");
            }
            ReferenceCountUtil.release(message);
        }

        @Override
        public void channelInactive(ChannelHandlerContext ctx) {
            events.add("inactive");
        }

        @Override
        public void handlerRemoved(ChannelHandlerContext ctx) {
            events.add("removed");
        }
    }
}
