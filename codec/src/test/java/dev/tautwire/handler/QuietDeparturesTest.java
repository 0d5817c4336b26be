package dev.tautwire.handler;

import static dev.tautwire.handler.Servers.eventually;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Transport;
import dev.tautwire.testing.Bytes;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuietDeparturesTest {
    private static final String HALF_A_POST = "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nhalf";

    private final Servers servers = new Servers();
    private final List<Throwable> seen = new CopyOnWriteArrayList<>();
    private final BlockingQueue<Channel> requested = new LinkedBlockingQueue<>();
    private final List<LogRecord> warnings = new CopyOnWriteArrayList<>();
    private final Handler log = new Handler() {
        @Override
        public void publish(LogRecord entry) {
            if (entry.getLevel().intValue() >= Level.INFO.intValue()) {
                warnings.add(entry);
            }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };

    @BeforeEach
    void listen() {
        Logger.getLogger("").addHandler(log);
    }

    @AfterEach
    void stop() {
        servers.close();
        Logger.getLogger("").removeHandler(log);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aResetIsSeenButNotLogged(boolean nio) throws Exception {
        try (Wire wire = Wire.to(servers.start(builder(nio)))) {
            wire.send(Wire.get("/"));
            requested.take();
            wire.reset();
        }
        assertSeenButNotLogged(IOException.class);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void soIsAWriteWithAVoidPromiseToAClientThatHasLeft(boolean nio) throws Exception {
        Channel channel;
        try (Wire wire = Wire.to(servers.start(builder(nio)))) {
            wire.send(Wire.get("/"));
            channel = requested.take();
        }
        // In one task, or the event loop could notice the reset first, and close before any write fails.
        channel.eventLoop().execute(() -> {
            channel.writeAndFlush(new DefaultHttpResponse(HTTP_1_1, OK), channel.voidPromise());
            for (int i = 0; i < 1000 && seen.isEmpty(); i++) {
                channel.writeAndFlush(new DefaultHttpContent(Bytes.buffer("more")), channel.voidPromise());
            }
        });
        eventually(() -> !seen.isEmpty());
        assertSeenButNotLogged(IOException.class);
    }

    @Test
    void soIsTheComplaintOfAnAggregatorThatWasAddedLater() throws Exception {
        Http1ServerBuilder builder = servers.builder()
                .application(pipeline -> pipeline.addLast(new ChannelInboundHandlerAdapter() {
                    @Override
                    public void channelRead(ChannelHandlerContext ctx, Object message) {
                        ctx.pipeline().addLast(new HttpObjectAggregator(100), new Witness());
                        ctx.fireChannelRead(message);
                        ctx.pipeline().remove(this);
                        requested.add(ctx.channel());
                    }
                }));
        try (Wire wire = Wire.to(servers.start(builder))) {
            wire.send(HALF_A_POST);
            requested.take();
        }
        assertSeenButNotLogged(PrematureChannelClosureException.class);
    }

    @Test
    void soIsAFailedHandshake() throws Exception {
        try (Wire wire = Wire.to(servers.start(builder(false).tls(Servers.tls())))) {
            wire.send(Wire.get("/"));
            assertSeenButNotLogged(DecoderException.class);
        }
    }

    @Test
    void aHandlerThatIsAddedAfterTheEndOfInputStillSeesExceptions() throws Exception {
        try (Wire wire = Wire.to(servers.start(builder(false)))) {
            wire.send(Wire.get("/")).socket().shutdownOutput();
            ChannelPipeline pipeline = requested.take().pipeline();
            eventually(() -> !(pipeline.last() instanceof Witness));
            pipeline.remove(Witness.class);
            pipeline.addLast(new Witness()).fireExceptionCaught(new SocketException("Connection reset"));
            assertSeenButNotLogged(SocketException.class);
        }
    }

    @Test
    void theApplicationsOwnFaultsAreStillLogged() throws Exception {
        List<Throwable> faults = List.of(
                new IllegalStateException("a bug"), new IOException("disk full"), new ConnectException("no backend"));
        try (Wire wire = Wire.to(servers.start(builder(false)))) {
            wire.send(Wire.get("/")).socket().shutdownOutput();
            ChannelPipeline pipeline = requested.take().pipeline();
            eventually(() -> !(pipeline.last() instanceof Witness));
            faults.forEach(pipeline::fireExceptionCaught);
            servers.close();
        }
        assertThat(warnings).map(LogRecord::getThrown).containsExactlyElementsOf(faults);
    }

    private Http1ServerBuilder builder(boolean nio) {
        return servers.builder()
                .transport(nio ? Transport.nio() : Transport.best())
                .shutdownTimeout(Duration.ZERO)
                .application(pipeline -> pipeline.addLast(new Witness()));
    }

    private void assertSeenButNotLogged(Class<? extends Throwable> type) {
        eventually(() -> seen.stream().anyMatch(type::isInstance));
        servers.close();
        assertThat(warnings)
                .map(entry -> entry.getMessage() + ": " + entry.getThrown())
                .isEmpty();
    }

    private final class Witness extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            ReferenceCountUtil.release(message);
            requested.add(ctx.channel());
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            seen.add(cause);
            ctx.fireExceptionCaught(cause);
        }
    }
}
