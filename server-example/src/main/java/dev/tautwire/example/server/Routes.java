package dev.tautwire.example.server;

import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_TYPE;
import static io.netty.handler.codec.http.HttpResponseStatus.BAD_REQUEST;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_FOUND;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_IMPLEMENTED;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tautwire.handler.upgrade.Upgrader;
import dev.tautwire.handler.upgrade.WebSocketUpgrader;
import dev.tautwire.route.Call;
import dev.tautwire.route.Router;
import dev.tautwire.route.StatusException;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.netty.handler.codec.http.HttpMethod;
import java.time.Duration;

/** The application. */
final class Routes {
    static final String INDEX = """
            Routes:
              /                         returns the request's body, or without one, this list
              /plaintext                Hello, World!
              /echo                     streams the body back
              /inspect                  the parsed request as JSON
              /stream?chunks=N          N chunks and a trailer
              /delay/MS                 answers after MS milliseconds
              /events?count=N&every=MS  N server-sent events
              /ws                       WebSocket echo
              /metrics                  for Prometheus
            """;

    static final int MAX_BODY_BYTES = 16 << 20;
    private static final int MAX_COUNT = 1_000_000_000;
    private static final int MAX_MILLIS = 60_000;
    private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private Routes() {}

    static Router router(PrometheusMeterRegistry metrics) {
        Upgrader webSocket = WebSocketUpgrader.of(WebSocketEcho::new);
        return Router.builder()
                .any("/", Routes::root)
                .get("/plaintext", call -> call.afterBody(unused -> call.respond(OK, "Hello, World!")))
                .any("/echo", call -> call.streamBody(new Echo(call)))
                .any("/inspect", call -> call.streamBody(new Inspect(call)))
                .get("/stream", call -> call.afterBody(Routes::stream))
                .any("/delay/{ms}", call -> call.afterBody(Routes::delay))
                .get("/events", call -> call.afterBody(Routes::events))
                .get("/ws", call -> call.upgrade(webSocket))
                .get(
                        "/metrics",
                        call -> call.respond(
                                OK, PROMETHEUS_TEXT, metrics.scrape().getBytes(UTF_8)))
                .fallback(call -> call.afterBody(Routes::unknown))
                .build();
    }

    private static void unknown(Call call) {
        if (call.request().method().equals(HttpMethod.CONNECT)) {
            call.respond(NOT_IMPLEMENTED, "This server opens no tunnels\n");
        } else if (call.request().uri().equals("*")) {
            call.respond(OK, "");
        } else {
            call.respond(NOT_FOUND, "Not found. " + INDEX);
        }
    }

    /** Collects the body before returning it, which suits clients that do not read while they send. */
    private static void root(Call call) {
        call.readBody(MAX_BODY_BYTES, body -> {
            if (body.length == 0) {
                HomePage.send(call);
            } else {
                call.respond(OK, contentTypeOf(call), body);
            }
        });
    }

    private static void stream(Call call) {
        NumberedChunks.send(call, number("chunks", call.query("chunks", "10"), MAX_COUNT));
    }

    private static void delay(Call call) {
        int millis = number("MS", call.param("ms"), MAX_MILLIS);
        call.schedule(Duration.ofMillis(millis), unused -> call.respond(OK, "Waited " + millis + " ms\n"));
    }

    private static void events(Call call) {
        int count = number("count", call.query("count", "10"), MAX_COUNT);
        int millis = number("every", call.query("every", "500"), MAX_MILLIS);
        Ticks.send(call, count, Duration.ofMillis(millis));
    }

    static String contentTypeOf(Call call) {
        return call.request().headers().get(CONTENT_TYPE, "application/octet-stream");
    }

    private static int number(String name, String text, int max) {
        if (!text.matches("[0-9]{1,10}") || Long.parseLong(text) > max) {
            throw new StatusException(BAD_REQUEST, name + " must be a number from 0 to " + max);
        }
        return Integer.parseInt(text);
    }
}
