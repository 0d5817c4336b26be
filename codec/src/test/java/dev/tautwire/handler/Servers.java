package dev.tautwire.handler;

import static io.netty.handler.codec.http.HttpResponseStatus.OK;

import dev.tautwire.route.Call;
import dev.tautwire.route.Router;
import dev.tautwire.route.ServerSentEvent;
import dev.tautwire.testing.LocalhostCertificate;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import org.awaitility.Awaitility;

/** Starts servers with a few routes, and closes them after the test. */
final class Servers implements AutoCloseable {
    static final int LARGE = 16 << 20;

    /** The calls to {@code /held}, which the test answers. */
    final BlockingQueue<Call> held = new LinkedBlockingQueue<>();

    private final List<Http1Server> started = new ArrayList<>();
    private final Router router = Router.builder()
            .any("/", call -> call.afterBody(unused -> call.respond(OK, "hello")))
            .get("/held", held::add)
            .get("/large", call -> call.respond(OK, "text/plain", new byte[LARGE]))
            .get("/events", call -> call.events().offer(ServerSentEvent.of("first")))
            .build();

    static void eventually(Callable<Boolean> condition) {
        Awaitility.await()
                .pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(20))
                .until(condition);
    }

    static SslContext tls() throws Exception {
        LocalhostCertificate certificate = LocalhostCertificate.get();
        return SslContextBuilder.forServer(certificate.key(), certificate.cert())
                .build();
    }

    Http1ServerBuilder builder() {
        return Http1Server.builder().port(0).workers(1).application(pipeline -> pipeline.addLast(router.newHandler()));
    }

    Http1Server start(Http1ServerBuilder builder) throws IOException {
        Http1Server server = builder.start();
        started.add(server);
        return server;
    }

    @Override
    public void close() {
        started.forEach(Http1Server::close);
    }
}
