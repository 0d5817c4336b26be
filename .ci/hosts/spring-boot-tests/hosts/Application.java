package hosts;

import java.util.concurrent.CompletableFuture;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.reactive.socket.WebSocketHandler;
import org.springframework.web.reactive.socket.server.support.HandshakeWebSocketService;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerRequest;

/** The routes that {@link HostChecks} describes. */
@SpringBootApplication
@RestController
class Application {
    private final CompletableFuture<String> secondLine = new CompletableFuture<>();

    private static String decoder(ServerHttpRequest request) {
        HttpServerRequest received = ServerHttpRequestDecorator.getNativeRequest(request);
        return received.requestHeaders().getClass().getName() + " ";
    }

    @GetMapping("/port")
    String port(ServerHttpRequest request) {
        return decoder(request) + request.getRemoteAddress().getPort();
    }

    @PostMapping("/echo")
    String echo(ServerHttpRequest request, @RequestBody String body) {
        return decoder(request) + body;
    }

    @GetMapping("/stream")
    Flux<String> stream(ServerHttpRequest request) {
        return Mono.just(decoder(request) + "first\n").concatWith(Mono.fromFuture(secondLine));
    }

    @GetMapping("/release")
    void release() {
        secondLine.complete("second\n");
    }

    @GetMapping("/ws")
    Mono<Void> webSocket(ServerWebExchange exchange) {
        String decoder = decoder(exchange.getRequest());
        WebSocketHandler echo = session ->
                session.send(session.receive().map(message -> session.textMessage(decoder + message.getPayloadAsText())));
        return new HandshakeWebSocketService().handleRequest(exchange, echo);
    }
}
