package dev.tautwire.hosts;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.wire.Http1Config;
import io.netty.channel.Channel;
import java.util.function.Consumer;
import org.asynchttpclient.DefaultAsyncHttpClientConfig;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;

/** As docs/frameworks.md shows them. */
final class Recipes {
    private Recipes() {}

    static HttpServer withTautwire(HttpServer server) {
        return server.doOnChannelInit((observer, channel, address) ->
                Http1ServerCodec.install(channel.pipeline(), Http1Config.stockCompatible()));
    }

    static HttpClient withTautwire(HttpClient client) {
        return client.doOnChannelInit((observer, channel, address) ->
                Http1ClientCodec.install(channel.pipeline(), Http1Config.stockCompatible()));
    }

    static DefaultAsyncHttpClientConfig.Builder withTautwire(DefaultAsyncHttpClientConfig.Builder client) {
        Consumer<Channel> swap = channel -> Http1ClientCodec.install(channel.pipeline(), Http1Config.stockCompatible());
        return client.setHttpAdditionalChannelInitializer(swap).setWsAdditionalChannelInitializer(swap);
    }
}
