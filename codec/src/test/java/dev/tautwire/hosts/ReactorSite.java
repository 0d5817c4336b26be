package dev.tautwire.hosts;

import dev.tautwire.netty.Http1ServerCodec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.NettyPipeline;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerRoutes;
import reactor.netty.http.server.WebsocketServerSpec;
import reactor.netty.resources.LoopResources;

/** Reactor Netty's server, by the recipe of the migration guide. {@code /file} sends {@link #FILE}. */
final class ReactorSite extends Site {
    static final Path FILE = Path.of("pom.xml");

    private final LoopResources loops = LoopResources.create("reactor-site", 1, true);
    private final DisposableServer server;

    ReactorSite() {
        this(HttpServer.create());
    }

    ReactorSite(HttpServer base) {
        server = base.doOnChannelInit((observer, channel, address) -> channel.pipeline()
                        .replace(NettyPipeline.HttpCodec, NettyPipeline.HttpCodec, new Http1ServerCodec()))
                .runOn(loops)
                .host(HOST)
                .port(0)
                .idleTimeout(PATIENCE)
                .route(this::addRoutes)
                .bindNow();
    }

    private void addRoutes(HttpServerRoutes routes) {
        Mono<String> first = Mono.just("first\n");
        routes.route(
                        request -> request.uri().equals("/port"),
                        (request, response) -> response.sendString(Mono.just(""
                                + Objects.requireNonNull(request.remoteAddress())
                                        .getPort())))
                .post(
                        "/echo",
                        (request, response) ->
                                response.send(request.receive().aggregate().retain()))
                .get("/stream", (request, response) -> response.sendString(first.concatWith(Mono.fromFuture(gate))))
                .get("/empty", (request, response) -> response.status(204).send())
                .get("/fail", (request, response) -> Mono.error(new IllegalStateException("asked for")))
                .get(
                        "/cut",
                        (request, response) -> response.sendString(
                                Flux.concat(first, Mono.error(new IllegalStateException("asked for")))))
                .get("/file", (request, response) -> response.sendFile(FILE))
                .ws(
                        "/ws",
                        (in, out) ->
                                out.sendString(in.aggregateFrames().receive().asString()),
                        WebsocketServerSpec.builder().compress(true).build());
    }

    @Override
    int port() {
        return server.port();
    }

    @Override
    public void close() {
        server.disposeNow();
        loops.disposeLater(Duration.ZERO, PATIENCE).block();
    }
}
