package dev.tautwire.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1Headers;
import dev.tautwire.netty.Transport;
import dev.tautwire.testing.Bytes;
import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.asynchttpclient.AsyncCompletionHandlerBase;
import org.asynchttpclient.AsyncHttpClient;
import org.asynchttpclient.AsyncHttpClientConfig;
import org.asynchttpclient.BoundRequestBuilder;
import org.asynchttpclient.DefaultAsyncHttpClientConfig;
import org.asynchttpclient.Dsl;
import org.asynchttpclient.HttpResponseBodyPart;
import org.asynchttpclient.netty.channel.ChannelManager;
import org.asynchttpclient.request.body.generator.InputStreamBodyGenerator;
import org.asynchttpclient.ws.WebSocket;
import org.asynchttpclient.ws.WebSocketListener;
import org.asynchttpclient.ws.WebSocketUpgradeHandler;

/** async-http-client, by its recipe. A chunked post waits for 100 (Continue). */
final class AsyncClient implements Client {
    private final Witness witness = new Witness();
    // Left to itself, the client may choose io_uring, on which Netty 4.2.21 can corrupt native memory.
    private final EventLoopGroup group = Transport.nio().newEventLoopGroup(1);
    private final AsyncHttpClient client;

    AsyncClient() {
        this(Dsl.config());
    }

    AsyncClient(DefaultAsyncHttpClientConfig.Builder base) {
        DefaultAsyncHttpClientConfig.Builder builder = Recipes.withTautwire(base);
        AsyncHttpClientConfig recipe = builder.build();
        Consumer<Channel> watch =
                channel -> channel.pipeline().addAfter(ChannelManager.HTTP_CLIENT_CODEC, null, witness);
        client = Dsl.asyncHttpClient(builder.setHttpAdditionalChannelInitializer(
                        recipe.getHttpAdditionalChannelInitializer().andThen(watch))
                .setWsAdditionalChannelInitializer(
                        recipe.getWsAdditionalChannelInitializer().andThen(watch))
                .setHttpClientCodecMaxHeaderSize(Site.HOST_LIMIT)
                .setEnablewebSocketCompression(true)
                .setEventLoopGroup(group)
                .setShutdownQuietPeriod(Duration.ZERO));
    }

    @Override
    public int send(String method, URI uri, Consumer<String> pieces) throws Exception {
        return client.prepare(method, uri.toString())
                .execute(new AsyncCompletionHandlerBase() {
                    @Override
                    public State onBodyPartReceived(HttpResponseBodyPart part) {
                        pieces.accept(Bytes.text(part.getBodyPartBytes()));
                        return State.CONTINUE;
                    }
                })
                .get()
                .getStatusCode();
    }

    @Override
    public String post(URI uri, String body, boolean chunked) throws Exception {
        BoundRequestBuilder request = client.preparePost(uri.toString());
        if (chunked) {
            request.setHeader("Expect", "100-continue")
                    .setBody(new InputStreamBodyGenerator(new ByteArrayInputStream(Bytes.of(body))));
        } else {
            request.setBody(body);
        }
        return request.execute().get().getResponseBody();
    }

    @Override
    public String converse(URI uri, String message) throws Exception {
        CompletableFuture<String> answer = new CompletableFuture<>();
        CompletableFuture<HttpHeaders> accepted = new CompletableFuture<>();
        WebSocketUpgradeHandler handler = new WebSocketUpgradeHandler(List.of(new FirstMessage(answer))) {
            /** In a tunnel the client's new codec stands behind the witness. */
            @Override
            protected void onHeadersReceived0(HttpHeaders headers) {
                accepted.complete(headers);
            }
        };
        WebSocket socket = client.prepareGet(uri.toString()).execute(handler).get();
        assertThat(accepted.get()).isInstanceOf(Http1Headers.class);
        socket.sendTextFrame(message);
        return answer.get();
    }

    @Override
    public void close() {
        try {
            client.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        } finally {
            group.shutdownGracefully(0, Site.PATIENCE.toSeconds(), TimeUnit.SECONDS)
                    .syncUninterruptibly();
        }
        witness.assertTautwireDecodedAll();
    }

    private record FirstMessage(CompletableFuture<String> answer) implements WebSocketListener {
        @Override
        public void onTextFrame(String text, boolean last, int reserved) {
            answer.complete(text);
        }

        @Override
        public void onOpen(WebSocket socket) {}

        @Override
        public void onClose(WebSocket socket, int code, String reason) {
            onError(new IOException("closed with " + code));
        }

        @Override
        public void onError(Throwable failure) {
            answer.completeExceptionally(failure);
        }
    }
}
