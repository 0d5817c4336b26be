package hosts;

import io.micronaut.http.HttpRequest;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Body;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.http.annotation.Post;
import io.micronaut.http.netty.NettyHttpHeaders;
import io.micronaut.websocket.WebSocketSession;
import io.micronaut.websocket.annotation.OnMessage;
import io.micronaut.websocket.annotation.OnOpen;
import io.micronaut.websocket.annotation.ServerWebSocket;
import java.util.concurrent.CompletableFuture;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The routes that {@link HostChecks} describes. */
@Controller(consumes = MediaType.TEXT_PLAIN, produces = MediaType.TEXT_PLAIN)
class Routes {
    private final CompletableFuture<String> secondLine = new CompletableFuture<>();

    private static String decoder(HttpRequest<?> request) {
        return ((NettyHttpHeaders) request.getHeaders()).getNettyHeaders().getClass().getName() + " ";
    }

    @Get("/port")
    String port(HttpRequest<?> request) {
        return decoder(request) + request.getRemoteAddress().getPort();
    }

    @Post("/echo")
    String echo(HttpRequest<?> request, @Body String body) {
        return decoder(request) + body;
    }

    @Get("/stream")
    Flux<String> stream(HttpRequest<?> request) {
        return Mono.just(decoder(request) + "first\n").concatWith(Mono.fromFuture(secondLine));
    }

    @Get("/release")
    void release() {
        secondLine.complete("second\n");
    }

    @ServerWebSocket("/ws")
    static class Echo {
        @OnOpen
        void open(WebSocketSession session, HttpRequest<?> handshake) {
            session.put("decoder", decoder(handshake));
        }

        @OnMessage
        void echo(String message, WebSocketSession session) {
            session.sendAsync(session.get("decoder", String.class).orElseThrow() + message);
        }
    }
}
