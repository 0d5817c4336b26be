package dev.tautwire.hosts;

import io.netty.handler.codec.http.HttpMethod;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.net.URI;
import java.time.Duration;
import java.util.function.Consumer;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufFlux;
import reactor.netty.NettyPipeline;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.WebsocketClientSpec;
import reactor.netty.resources.ConnectionProvider;
import reactor.netty.resources.LoopResources;

/** Reactor Netty's client, by its recipe, with a pool of one connection. */
final class ReactorClient implements Client {
    private final Witness witness = new Witness();
    private final LoopResources loops = LoopResources.create("reactor-client", 1, true);
    private final ConnectionProvider pool = ConnectionProvider.create("reactor-client", 1);
    private final HttpClient client = Recipes.withTautwire(HttpClient.create(pool))
            .doOnChannelInit(
                    (observer, channel, address) -> channel.pipeline().addAfter(NettyPipeline.HttpCodec, null, witness))
            .httpResponseDecoder(decoder -> decoder.maxHeaderSize(Site.HOST_LIMIT))
            .resolver(DefaultAddressResolverGroup.INSTANCE)
            .responseTimeout(Site.PATIENCE)
            // Its native transport would be io_uring, on which Netty 4.2.21 can corrupt native memory.
            .runOn(loops, false);

    @Override
    public int send(String method, URI uri, Consumer<String> pieces) {
        return client.request(HttpMethod.valueOf(method))
                .uri(uri)
                .response((response, body) -> body.asString()
                        .doOnNext(pieces)
                        .then(Mono.just(response.status().code())))
                .blockLast();
    }

    @Override
    public String post(URI uri, String body, boolean chunked) {
        return client.post()
                .uri(uri)
                .send((request, out) -> chunked
                        ? out.send(ByteBufFlux.fromString(Flux.just(body.substring(0, 1), body.substring(1))))
                        : out.sendString(Mono.just(body)))
                .responseContent()
                .aggregate()
                .asString()
                .block();
    }

    @Override
    public String converse(URI uri, String message) {
        return client.websocket(WebsocketClientSpec.builder().compress(true).build())
                .uri(uri)
                .handle((in, out) -> out.sendString(Mono.just(message))
                        .then()
                        .thenMany(in.aggregateFrames().receive().asString()))
                .blockFirst();
    }

    @Override
    public void close() {
        pool.disposeLater().block();
        loops.disposeLater(Duration.ZERO, Site.PATIENCE).block();
        witness.assertTautwireDecodedAll();
    }
}
