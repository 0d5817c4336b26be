package dev.tautwire.hosts;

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

/** Reactor Netty's server, by its recipe, on NIO. {@code /file} sends {@link #FILE}. */
final class ReactorSite extends Site {
    static final Path FILE = Path.of("pom.xml");

    private final LoopResources loops = LoopResources.create("reactor-site", 1, true);
    private final Witness witness = new Witness();
    private final DisposableServer server;

    ReactorSite() {
        this(Recipes.withTautwire(HttpServer.create()));
    }

    /** From a server that already has Tautwire. */
    ReactorSite(HttpServer base) {
        server = base.doOnChannelInit((observer, channel, address) ->
                        channel.pipeline().addAfter(NettyPipeline.HttpCodec, null, witness))
                .httpRequestDecoder(
                        decoder -> decoder.maxInitialLineLength(HOST_LIMIT).maxHeaderSize(HOST_LIMIT))
                .runOn(loops, false)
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
        witness.assertTautwireDecodedAll();
    }
}
