package hosts;

import static java.net.http.HttpClient.Version.HTTP_1_1;
import static java.net.http.HttpClient.Version.HTTP_2;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.WebSocket;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/**
 * What must hold in a host with its recipe. Each answer of the host begins with the class of the request's headers and
 * a space, which shows who decoded the request. Then comes:
 *
 * <ul>
 *   <li>{@code /port}: the client's port.
 *   <li>{@code /echo}: the request's body.
 *   <li>{@code /stream}: the line "first", and the line "second" once {@code /release} has been asked for.
 *   <li>{@code /ws}: a WebSocket; each message that it receives.
 * </ul>
 */
@Timeout(60)
public abstract class HostChecks {
    /** The host's own limits on a head. They are above the preset's, so only Tautwire refuses what is in between. */
    protected static final int HOST_LIMIT = 65_536;

    private static final String OURS = "dev\\.tautwire\\.\\S+ ";
    private static final String NOT_OURS = "(?!dev\\.tautwire)\\S+ ";
    private static final String TOO_LONG = "a".repeat(9000);

    /** A host that is listening on 127.0.0.1. */
    public record Running(int port, AutoCloseable host) {}

    protected abstract Running start(Protocols protocols);

    /** What the host answers, with the stock codec too, to a request line that is too long. */
    protected abstract int statusForLongLine();

    /** What the host answers, with the stock codec too, to fields that are too long. */
    protected abstract int statusForLongFields();

    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    abstract class Http1 {
        private final Protocols protocols;
        private Running running;
        Peer peer;

        Http1(Protocols protocols) {
            this.protocols = protocols;
        }

        @BeforeAll
        void startHost() {
            running = start(protocols);
            peer = new Peer(running.port(), protocols == Protocols.TLS_WITH_ALPN);
        }

        @AfterAll
        void stopHost() throws Exception {
            running.host().close();
        }

        @Test
        void aConnectionIsKeptAlive() throws Exception {
            HttpClient client = peer.client(HTTP_1_1);
            HttpRequest request = peer.request("/port").build();

            assertThat(client.send(request, BodyHandlers.ofString()).body())
                    .matches(OURS + "\\d+")
                    .isEqualTo(client.send(request, BodyHandlers.ofString()).body());
        }

        /** No host grants keep-alive in HTTP/1.0, with the stock codec either, so {@code ab -k} waits for the close. */
        @Test
        void http10KeepAliveIsDeclinedByClosing() throws Exception {
            try (Socket socket = peer.connect()) {
                assertThat(Peer.exchange(socket, "GET /port HTTP/1.0\r\nConnection: Keep-Alive\r\nHost: a\r\n\r\n"))
                        .matches("(?s)http/1\\.. 200 .*\r\n\r\n" + OURS + socket.getLocalPort())
                        .doesNotContain("keep-alive");
                assertThat(socket.getInputStream().read()).isEqualTo(-1);
            }
        }

        @Test
        void aChunkedUploadArrivesWhole() throws Exception {
            String body = IntStream.range(0, 30_000).mapToObj(Integer::toString).collect(Collectors.joining(","));
            HttpRequest request = peer.request("/echo")
                    .header("Content-Type", "text/plain")
                    .expectContinue(true)
                    .POST(BodyPublishers.fromPublisher(BodyPublishers.ofString(body)))
                    .build();

            assertThat(peer.client(HTTP_1_1).send(request, BodyHandlers.ofString()).body())
                    .matches(OURS + "[0-9,]+")
                    .endsWith(" " + body);
        }

        @Test
        void aPieceArrivesBeforeTheNextIsWritten() throws Exception {
            HttpClient client = peer.client(HTTP_1_1);
            Iterator<String> lines = client.send(peer.request("/stream").build(), BodyHandlers.ofLines())
                    .body()
                    .iterator();

            assertThat(lines.next()).matches(OURS + "first");
            client.send(peer.request("/release").build(), BodyHandlers.discarding());
            assertThat(lines).toIterable().containsExactly("second");
        }

        @Test
        void theHostAnswersAnOversizedHead() throws Exception {
            assertRefused("GET /port?" + TOO_LONG + " HTTP/1.1\r\nHost: a\r\n\r\n", statusForLongLine());
            assertRefused("GET /port HTTP/1.1\r\nHost: a\r\nA: " + TOO_LONG + "\r\n\r\n", statusForLongFields());
        }

        private void assertRefused(String request, int status) throws Exception {
            try (Socket socket = peer.connect()) {
                assertThat(Peer.exchange(socket, request)).matches("(?s)http/1\\.. " + status + " .*");
                assertThat(socket.getInputStream().read()).isEqualTo(-1);
            }
        }

        @Test
        void aWebSocketEchoes() throws Exception {
            CompletableFuture<String> answer = new CompletableFuture<>();
            CompletableFuture<Integer> closed = new CompletableFuture<>();
            WebSocket.Listener listener = new WebSocket.Listener() {
                @Override
                public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
                    answer.complete(text.toString());
                    from.request(1);
                    return from.sendClose(WebSocket.NORMAL_CLOSURE, "");
                }

                @Override
                public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
                    closed.complete(status);
                    return null;
                }
            };
            WebSocket socket = peer.client(HTTP_1_1)
                    .newWebSocketBuilder()
                    .buildAsync(peer.uri("ws", "/ws"), listener)
                    .get();
            socket.sendText("ping", true);

            assertThat(answer.get()).matches(OURS + "ping");
            assertThat(closed.get()).isEqualTo(WebSocket.NORMAL_CLOSURE);
        }

        /** Netty decodes HTTP/2. */
        void assertHttp2IsNegotiated() throws Exception {
            HttpClient client = peer.client(HTTP_2);
            HttpResponse<String> first = client.send(peer.request("/port").build(), BodyHandlers.ofString());
            HttpResponse<String> second = client.send(peer.request("/port").build(), BodyHandlers.ofString());

            assertThat(first.version()).isEqualTo(HTTP_2);
            assertThat(second.body()).matches(NOT_OURS + first.body().split(" ")[1]);
        }
    }

    @Nested
    class Http1Only extends Http1 {
        Http1Only() {
            super(Protocols.HTTP1_ONLY);
        }
    }

    @Nested
    class WithH2c extends Http1 {
        WithH2c() {
            super(Protocols.H2C);
        }

        @Test
        void anOfferIsTaken() throws Exception {
            assertHttp2IsNegotiated();
        }

        /** The host's own decoder would accept a line of this length. */
        @Test
        void tautwireReadsTheOffer() throws Exception {
            String offer = "GET /port?" + TOO_LONG + " HTTP/1.1\r\nHost: a\r\nUpgrade: h2c\r\n"
                    + "Connection: Upgrade, HTTP2-Settings\r\nHTTP2-Settings: AAMAAABk\r\n\r\n";
            try (Socket socket = peer.connect()) {
                assertThat(Peer.exchange(socket, offer)).matches("(?s)http/1\\.. " + statusForLongLine() + " .*");
            }
        }

        @Test
        void priorKnowledgeIsLeftAlone() throws Exception {
            try (Socket socket = peer.connect()) {
                assertThat(Peer.getWithPriorKnowledge(socket)).matches(NOT_OURS + socket.getLocalPort());
            }
        }
    }

    @Nested
    class WithAlpn extends Http1 {
        WithAlpn() {
            super(Protocols.TLS_WITH_ALPN);
        }

        @Test
        void http2IsLeftAlone() throws Exception {
            assertHttp2IsNegotiated();
        }
    }
}
