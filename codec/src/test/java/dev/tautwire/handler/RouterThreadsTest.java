package dev.tautwire.handler;

import static io.netty.handler.codec.http.HttpResponseStatus.CONFLICT;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.stream.ChunkedBody;
import dev.tautwire.route.Call;
import dev.tautwire.route.Router;
import dev.tautwire.route.ServerSentEvent;
import dev.tautwire.route.Sink;
import dev.tautwire.route.StatusException;
import dev.tautwire.testing.Warnings;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.util.concurrent.DefaultEventExecutorGroup;
import io.netty.util.concurrent.EventExecutorGroup;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** The router on the event loop and on an executor group, with work on further threads. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
@Timeout(30)
class RouterThreadsTest {
    private static final HttpClient CLIENT = HttpClient.newHttpClient();
    private static final int SIZE = 1 << 20;

    @Parameter
    boolean onGroup;

    private final Servers servers = new Servers();
    private final Warnings warnings = new Warnings();
    private final EventExecutorGroup group = new DefaultEventExecutorGroup(1);
    private final ExecutorService pool = Executors.newCachedThreadPool();
    private final CountDownLatch released = new CountDownLatch(1);
    private Http1Server server;

    @BeforeEach
    void start() throws IOException {
        Router router = Router.builder()
                .any("/late", call -> call.schedule(Duration.ofMillis(20), RouterThreadsTest::readLate))
                .get("/events", RouterThreadsTest::events)
                .get(
                        "/file",
                        call -> call.respond(
                                new DefaultHttpResponse(HTTP_1_1, OK),
                                ChunkedBody.from(new ByteArrayInputStream(new byte[SIZE]), pool)))
                .get(
                        "/slow",
                        call -> call.blocking(pool, same -> {
                            released.await();
                            call.respond(OK, "slow answer");
                        }))
                .get("/quick", call -> call.blocking(pool, same -> call.respond(OK, "quick answer")))
                .get(
                        "/conflict",
                        call -> call.blocking(pool, same -> {
                            throw new StatusException(CONFLICT, "taken");
                        }))
                .build();
        server = servers.start(servers.builder()
                .shutdownTimeout(Duration.ZERO)
                .codec(config -> config.maxPipelinedRequests(4))
                .application(pipeline -> pipeline.addLast(onGroup ? group : null, router.newHandler())));
    }

    @AfterEach
    void stop() {
        warnings.close();
        servers.close();
        pool.shutdownNow();
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
        assertThat(warnings.messages()).isEmpty();
    }

    private static void readLate(Call call) {
        call.readBody(SIZE, body -> call.schedule(Duration.ZERO, same -> call.respond(OK, body.length + " bytes")));
    }

    private static void events(Call call) {
        Sink<ServerSentEvent> sink = call.events();
        sink.onReady(() -> call.schedule(Duration.ZERO, same -> {
            sink.offer(ServerSentEvent.of("one"));
            sink.close();
        }));
    }

    @Test
    void aBodyMayBeAskedForLate() throws Exception {
        assertThat(get("/late").body()).isEqualTo("0 bytes");
        HttpRequest post = HttpRequest.newBuilder(server.url().resolve("/late"))
                .POST(BodyPublishers.ofByteArray(new byte[SIZE]))
                .build();
        assertThat(CLIENT.send(post, BodyHandlers.ofString()).body()).isEqualTo(SIZE + " bytes");
    }

    @Test
    void streamsEnd() throws Exception {
        assertThat(get("/events").body()).isEqualTo("data: one\n\n");
        assertThat(get("/file").body().length()).isEqualTo(SIZE);
    }

    @Test
    void blockingWorkAnswersInOrderAndHoldsUpNoOtherConnection() throws Exception {
        try (Wire client = Wire.to(server)) {
            client.send(Wire.get("/slow") + Wire.get("/conflict") + Wire.get("/quick"));
            assertThat(get("/quick").body()).isEqualTo("quick answer");
            released.countDown();
            assertThat(client.readThrough("quick answer")).containsSubsequence("slow answer", "HTTP/1.1 409");
        }
    }

    @Test
    void rejectedWorkGets503() throws Exception {
        pool.shutdown();
        assertThat(get("/quick").statusCode()).isEqualTo(503);
    }

    private HttpResponse<String> get(String path) throws Exception {
        return CLIENT.send(HttpRequest.newBuilder(server.url().resolve(path)).build(), BodyHandlers.ofString());
    }
}
