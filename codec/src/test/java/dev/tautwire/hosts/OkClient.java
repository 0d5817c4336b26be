package dev.tautwire.hosts;

import dev.tautwire.testing.Bytes;
import java.io.IOException;
import java.net.Proxy;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import okhttp3.WebSocket;
import okhttp3.WebSocketListener;
import okio.BufferedSink;

/** OkHttp, which compresses a long WebSocket message. */
final class OkClient implements Client {
    private final OkHttpClient client = new OkHttpClient.Builder()
            .proxy(Proxy.NO_PROXY)
            .readTimeout(Site.PATIENCE)
            .build();

    private static Request.Builder request(URI uri) {
        return new Request.Builder().url(uri.toString());
    }

    @Override
    public int send(String method, URI uri, Consumer<String> pieces) throws IOException {
        try (Response response =
                client.newCall(request(uri).method(method, null).build()).execute()) {
            JdkClient.readPieces(response.body().byteStream(), pieces);
            return response.code();
        }
    }

    @Override
    public String post(URI uri, String body, boolean chunked) throws IOException {
        RequestBody content = new RequestBody() {
            @Override
            public MediaType contentType() {
                return MediaType.get("text/plain");
            }

            @Override
            public long contentLength() {
                return chunked ? -1 : body.length();
            }

            @Override
            public void writeTo(BufferedSink sink) throws IOException {
                sink.write(Bytes.of(body));
            }
        };
        try (Response response =
                client.newCall(request(uri).post(content).build()).execute()) {
            return response.body().string();
        }
    }

    @Override
    public String converse(URI uri, String message) throws Exception {
        CompletableFuture<String> answer = new CompletableFuture<>();
        WebSocket socket = client.newWebSocket(request(uri).build(), new WebSocketListener() {
            @Override
            public void onMessage(WebSocket from, String text) {
                from.close(1000, null);
                answer.complete(text);
            }

            @Override
            public void onFailure(WebSocket from, Throwable failure, Response response) {
                answer.completeExceptionally(failure);
            }
        });
        socket.send(message);
        return answer.get();
    }

    @Override
    public void close() {
        client.dispatcher().executorService().shutdown();
        client.connectionPool().evictAll();
    }
}
