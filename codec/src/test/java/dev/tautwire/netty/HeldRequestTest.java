package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.flow.FlowControlHandler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holding a request back loses nothing, and never hangs without a sign. */
class HeldRequestTest {
    private final Logger log = Logger.getLogger(Http1ServerCodec.class.getName());
    private final List<String> warnings = new ArrayList<>();

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    private final RecordingApplication app = server.app;

    @BeforeEach
    void captureWarnings() {
        server.channel.freezeTime();
        log.setFilter(record -> !warnings.add(record.getMessage()));
    }

    @AfterEach
    void stopCapturing() {
        log.setFilter(null);
    }

    @ParameterizedTest(name = "in one read: {0}")
    @ValueSource(booleans = {true, false})
    void oneReadAfterEachMessageGetsEveryRequest(boolean together) {
        server.channel.config().setAutoRead(false);
        server.start(new Http1ServerCodec(), new FlowControlHandler(), new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                ctx.fireChannelRead(message);
                if (together) {
                    ctx.read();
                } else {
                    ctx.executor().execute(ctx::read);
                }
            }
        });
        server.channel.read();
        if (together) {
            server.receive(get("/a") + get("/b") + get("/c"));
        } else {
            Stream.of("/a", "/b", "/c").forEach(target -> server.receive(get(target)));
        }

        server.write(ok(""));
        server.write(ok(""));

        assertThat(app.completed).containsExactly("GET /a", "GET /b", "GET /c");
    }

    @Test
    void aReleasedRequestIsNotPushedPastFlowControl() {
        server.channel.config().setAutoRead(false);
        server.start(new Http1ServerCodec(), new FlowControlHandler());
        server.receive(get("/a") + get("/b"));
        server.channel.read().read();

        server.write(ok(""));

        assertThat(app.messages).hasSize(2);
    }

    @Test
    void aResetDoesNotOvertakeHeldRequests() {
        server.start(new Http1ServerCodec()).receive(get("/a") + get("/b"));
        app.onComplete((ctx, request) -> ctx.writeAndFlush(ok("would pass for the answer to /a")));

        server.channel.pipeline().fireExceptionCaught(new IOException("Connection reset"));

        assertThat(app.completed).containsExactly("GET /a", "GET /b");
        assertThat(server.sent()).isEmpty();
        assertThat(app.errors).singleElement().isInstanceOf(IOException.class);
        assertThat(server.isOpen()).isFalse();
    }

    @Test
    void aWholeBodyWithoutItsEndIsLoggedOnce() {
        server.start(new Http1ServerCodec()).receive(get("/a"));
        server.write(head(200, "content-length", "2"), Bytes.buffer("ok"));
        pass(60);
        assertThat(warnings).isEmpty();

        server.receive(get("/b"));
        pass(1);
        assertThat(warnings).singleElement().asString().contains("LastHttpContent");

        server.receive(get("/c"));
        pass(60);
        assertThat(warnings).hasSize(1);
    }

    @Test
    void aStreamIsLoggedOnlyOnceItStops() {
        server.start(new Http1ServerCodec()).receive(get("/a") + get("/b"));
        server.write(head(200));
        for (int i = 0; i < 3; i++) {
            pass(9);
            server.write(piece("a"));
        }
        assertThat(warnings).isEmpty();

        pass(10);

        assertThat(warnings).hasSize(1);
    }

    @Test
    void anEndThatIsALittleLateOrASlowAnswerIsNotLogged() {
        server.start(new Http1ServerCodec()).receive(get("/a") + get("/b") + get("/c"));
        server.write(head(200, "content-length", "2"), Bytes.buffer("ok"));
        server.write(LastHttpContent.EMPTY_LAST_CONTENT);

        pass(60);

        assertThat(warnings).isEmpty();
    }

    private void pass(int seconds) {
        server.channel.advanceTimeBy(seconds, SECONDS);
        server.channel.runPendingTasks();
    }
}
