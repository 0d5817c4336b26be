package dev.tautwire.hosts;

import dev.tautwire.testing.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.WebSocket;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/** The JDK's client as it comes, so each request offers h2c. A chunked post waits for 100 (Continue). */
final class JdkClient implements Client {
    private final HttpClient client =
            HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

    static void readPieces(InputStream body, Consumer<String> pieces) throws IOException {
        byte[] piece = new byte[8192];
        for (int length = body.read(piece); length >= 0; length = body.read(piece)) {
            pieces.accept(Bytes.text(piece).substring(0, length));
        }
    }

    @Override
    public int send(String method, URI uri, Consumer<String> pieces) throws Exception {
        HttpResponse<InputStream> response = client.send(
                HttpRequest.newBuilder(uri)
                        .method(method, BodyPublishers.noBody())
                        .build(),
                BodyHandlers.ofInputStream());
        try (InputStream body = response.body()) {
            readPieces(body, pieces);
        }
        return response.statusCode();
    }

    @Override
    public String post(URI uri, String body, boolean chunked) throws Exception {
        BodyPublisher whole = BodyPublishers.ofString(body);
        HttpRequest request = HttpRequest.newBuilder(uri)
                .expectContinue(chunked)
                .POST(chunked ? BodyPublishers.fromPublisher(whole) : whole)
                .build();
        return client.send(request, BodyHandlers.ofString()).body();
    }

    @Override
    public String converse(URI uri, String message) throws Exception {
        CompletableFuture<String> answer = new CompletableFuture<>();
        WebSocket.Listener listener = new WebSocket.Listener() {
            private final StringBuilder text = new StringBuilder();

            @Override
            public CompletionStage<?> onText(WebSocket socket, CharSequence part, boolean last) {
                text.append(part);
                if (last) {
                    answer.complete(text.toString());
                }
                socket.request(1);
                return null;
            }
        };
        WebSocket socket =
                client.newWebSocketBuilder().buildAsync(uri, listener).get();
        socket.sendText(message, true);
        return answer.whenComplete((text, failure) -> socket.sendClose(WebSocket.NORMAL_CLOSURE, ""))
                .get();
    }

    /** On JDK 17 the client has no such method, and ends when it is collected. */
    @Override
    public void close() {}
}
