package dev.tautwire.example.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import com.google.gson.JsonParser;
import dev.tautwire.handler.Http1Server;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.net.http.WebSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every route, over real sockets, with each codec. */
@ParameterizedClass
@EnumSource(Flags.Codec.class)
@Timeout(30)
class RoutesTest {
    /** Left at its defaults, so it offers {@code Upgrade: h2c}, which the server must ignore. */
    private static final HttpClient CLIENT = HttpClient.newHttpClient();

    private static final String CLOSE = "Host: a\r\nConnection: close\r\n\r\n";
    static final String WEBSOCKET =
            "GET /ws HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n";

    @Parameter
    Flags.Codec codec;

    private Http1Server server;

    @BeforeEach
    void start() throws IOException {
        server = Example.builder("--codec", codec.name()).start();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void rootListsTheRoutes() throws Exception {
        assertThat(send(request("/")).body()).contains("/plaintext", "/echo", "/inspect", "/stream", "/delay", "/ws");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET  | text/html,application/xhtml+xml,*/*;q=0.8 | text/html
            HEAD | image/png, Text/HTML; q=0.5               | text/html
            GET  | */*                                       | text/plain
            GET  | text/*                                    | text/plain
            GET  | text/html;q=0.0, */*                      | text/plain
            POST | text/html                                 | text/plain
            """)
    void rootIsAPageOnlyForClientsThatAskForHtml(String method, String accept, String type) throws Exception {
        var headers = send(request("/").header("Accept", accept).method(method, BodyPublishers.noBody()))
                .headers();
        assertThat(headers.firstValue("Content-Type")).hasValue(type + "; charset=utf-8");
        assertThat(String.join(",", headers.allValues("Vary")).split(", ?")).contains("Accept");
    }

    @Test
    void optionsForTheWholeServer() throws Exception {
        assertThat(raw("OPTIONS * HTTP/1.1\r\n" + CLOSE)).startsWith("HTTP/1.1 200");
    }

    @ParameterizedTest
    @ValueSource(strings = {"POST", "PUT", "GET", "PURGE"})
    void rootReturnsTheBodyAndItsType(String method) throws Exception {
        var response =
                send(request("/").header("Content-Type", "text/csv").method(method, BodyPublishers.ofString("a,b")));
        assertThat(response.body()).isEqualTo("a,b");
        assertThat(response.headers().firstValue("Content-Type")).hasValue("text/csv");
    }

    @Test
    void rootTakesABodyUpToItsLimit() throws Exception {
        var atLimit = request("/").POST(BodyPublishers.ofByteArray(new byte[Routes.MAX_BODY_BYTES]));
        assertThat(send(atLimit).body().length()).isEqualTo(Routes.MAX_BODY_BYTES);
        var overLimit = request("/").POST(BodyPublishers.ofByteArray(new byte[Routes.MAX_BODY_BYTES + 1]));
        assertThat(send(overLimit).statusCode()).isEqualTo(413);
    }

    @Test
    void plaintext() throws Exception {
        assertThat(send(request("/plaintext")).body()).isEqualTo("Hello, World!");
        assertThat(raw("GET http://a/plaintext?x HTTP/1.1\r\n" + CLOSE)).endsWith("\r\n\r\nHello, World!");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/", "/plaintext", "/echo", "/inspect", "/stream?chunks=1000000000", "/delay/1", "/events"})
    void headGetsNoBody(String target) throws Exception {
        String response = raw("HEAD " + target + " HTTP/1.1\r\n" + CLOSE);
        assertThat(response)
                .startsWith("HTTP/1.1 200")
                .containsOnlyOnce("\r\n\r\n")
                .endsWith("\r\n\r\n");
    }

    @Test
    void echoReturnsFixedAndChunkedBodies() throws Exception {
        String body = "0123456789".repeat(3000);
        assertThat(send(request("/echo").expectContinue(true).POST(BodyPublishers.ofString(body)))
                        .body())
                .isEqualTo(body);
        var chunked = BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body.getBytes(ISO_8859_1)));
        assertThat(send(request("/echo").POST(chunked)).body()).isEqualTo(body);
    }

    @Test
    void echoReturnsTrailers() throws Exception {
        assertThat(raw("POST /echo HTTP/1.1\r\nTransfer-Encoding: chunked\r\n" + CLOSE
                        + "1\r\na\r\n0\r\nSum: 1\r\n\r\n"))
                .endsWith("\r\n\r\n1\r\na\r\n0\r\nSum: 1\r\n\r\n");
    }

    @Test
    void echoDoesNotEndABrokenBody() throws Exception {
        assertThat(raw("POST /echo HTTP/1.1\r\nTransfer-Encoding: chunked\r\n" + CLOSE + "1\r\na\r\nzz\r\n"))
                .doesNotContain("\r\n0\r\n\r\n")
                .doesNotContainPattern("(?s)HTTP/1.1.*HTTP/1.1");
    }

    @Test
    void inspectDescribesTheRequest() throws Exception {
        String response = raw("PUT /inspect?a=b HTTP/1.1\r\nX: \"q\\\r\nX: 2\r\nTransfer-Encoding: chunked\r\n" + CLOSE
                + "3\r\nabc\r\n0\r\nSum: 6\r\n\r\n");
        String id = response.replaceFirst("(?s).*x-request-id: (\\p{XDigit}{32})\r\n.*", "$1");
        assertThat(JsonParser.parseString(response.substring(response.indexOf('{'))))
                .isEqualTo(JsonParser.parseString("""
                {"method": "PUT", "target": "/inspect?a=b", "version": "HTTP/1.1",
                 "headers": [["X", "\\"q\\\\"], ["X", "2"], ["Transfer-Encoding", "chunked"],
                             ["Host", "a"], ["Connection", "close"], ["x-request-id", "ID"]],
                 "trailers": [["Sum", "6"]], "bodyBytes": 3,
                 "client": "127.0.0.1", "scheme": "http", "host": "a", "requestId": "ID"}
                """.replace("ID", id)));
        assertThat(send(request("/inspect")).headers().firstValue("Content-Type"))
                .hasValue("application/json");
    }

    @Test
    void streamSendsChunksAndATrailer() throws Exception {
        assertThat(raw("GET /stream?chunks=2 HTTP/1.1\r\n" + CLOSE))
                .endsWith("\r\n\r\n8\r\nchunk 1\n\r\n8\r\nchunk 2\n\r\n0\r\nChunk-Count: 2\r\n\r\n");
    }

    @Test
    void streamSendsHttp10NoChunks() throws Exception {
        String lines =
                IntStream.rangeClosed(1, 500).mapToObj(n -> "chunk " + n + "\n").collect(Collectors.joining());
        assertThat(raw("GET /stream?chunks=500 HTTP/1.0\r\n\r\n")).endsWith("\r\n\r\n" + lines);
    }

    @Test
    void delayDoesNotBlockTheOnlyEventLoop() throws Exception {
        try (Socket waiting = connect("GET /delay/60000 HTTP/1.1\r\n" + CLOSE)) {
            assertThat(send(request("/delay/20")).body()).isEqualTo("Waited 20 ms\n");
            assertThat(waiting.getInputStream().available()).isZero();
        }
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrder() throws Exception {
        assertThat(raw(
                        "GET /stream?chunks=200 HTTP/1.1\r\nHost: a\r\n\r\nGET /plaintext HTTP/1.1\r\nHost: a\r\n\r\nGET /delay/1 HTTP/1.1\r\n"
                                + CLOSE))
                .containsSubsequence("Chunk-Count: 200", "Hello, World!", "Waited 1 ms");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/delay/-1",
                "/delay/60001",
                "/delay/x",
                "/stream?chunks=",
                "/stream?chunks=99999999999",
                "/stream?chunks=%zz",
                "/a b"
            })
    void badTargetsGet400(String target) throws Exception {
        assertThat(raw("GET " + target + " HTTP/1.1\r\n" + CLOSE)).startsWith("HTTP/1.1 400");
    }

    @Test
    void eventsAreNumberedAndEnd() throws Exception {
        var response = send(request("/events?count=2&every=1"));
        assertThat(response.headers().firstValue("Content-Type").orElseThrow()).startsWith("text/event-stream");
        assertThat(response.body()).isEqualTo("id: 1\ndata: tick 1\n\nid: 2\ndata: tick 2\n\n");
        assertThat(send(request("/events?count=0")).body()).isEmpty();
    }

    @Test
    void metricsCountRequests() throws Exception {
        raw("GET /plaintext HTTP/1.1\r\n" + CLOSE);
        assertThat(send(request("/metrics")).body())
                .contains("tautwire_requests_seconds_count{method=\"GET\",status=\"200\"} 1");
    }

    @Test
    void otherMethodsGet405() throws Exception {
        var response = send(request("/plaintext").DELETE());
        assertThat(response.statusCode()).isEqualTo(405);
        assertThat(response.headers().firstValue("Allow")).hasValue("GET, HEAD");
    }

    @Test
    void unknownPathsGet404() throws Exception {
        assertThat(send(request("/missing").POST(BodyPublishers.ofString("unread")))
                        .statusCode())
                .isEqualTo(404);
    }

    @Test
    void webSocketEchoes() throws Exception {
        CompletableFuture<String> echoed = new CompletableFuture<>();
        WebSocket.Listener listener = new WebSocket.Listener() {
            @Override
            public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
                echoed.complete(text.toString());
                return null;
            }
        };
        var url = URI.create("ws://" + server.url().getAuthority() + "/ws");
        WebSocket socket =
                CLIENT.newWebSocketBuilder().buildAsync(url, listener).get();
        socket.sendText("grüße", true);
        assertThat(echoed.get()).isEqualTo("grüße");
        socket.abort();
    }

    @Test
    void webSocketClosesWhenTheClientStopsSending() throws Exception {
        try (Socket socket = connect(WEBSOCKET + "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n")) {
            assertThat(socket.getInputStream().readNBytes(12))
                    .asString(ISO_8859_1)
                    .isEqualTo("HTTP/1.1 101");
            socket.shutdownOutput();
            assertThat(socket.getInputStream().readAllBytes())
                    .asString(ISO_8859_1)
                    .contains("\r\n\r\n");
        }
    }

    @Test
    void webSocketRefusesOtherRequests() throws Exception {
        assertThat(send(request("/ws")).statusCode()).isEqualTo(426);
        assertThat(raw(WEBSOCKET + "Connection: close\r\n\r\n")).startsWith("HTTP/1.1 400");
    }

    @Test
    void servesCurl() throws Exception {
        assertThat(curl("/plaintext")).isEqualTo("Hello, World!");
        assertThat(curl("/", "-d", "a=b")).isEqualTo("a=b");
        assertThat(curl("/echo", "-d", "a=b", "-H", "Transfer-Encoding: chunked", "-H", "Expect: 100-continue"))
                .isEqualTo("a=b");
        assertThat(curl("/inspect", "--http1.0")).contains("\"version\":\"HTTP/1.0\"");
        assertThat(curl("/stream?chunks=2")).isEqualTo("chunk 1\nchunk 2\n");
        assertThat(curl("/delay/1")).isEqualTo("Waited 1 ms\n");
    }

    private HttpRequest.Builder request(String target) {
        return HttpRequest.newBuilder(server.url().resolve(target));
    }

    private static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        return CLIENT.send(request.build(), BodyHandlers.ofString());
    }

    private Socket connect(String request) throws IOException {
        Socket socket = new Socket(server.url().getHost(), server.url().getPort());
        socket.setSoTimeout(10_000);
        socket.getOutputStream().write(request.getBytes(ISO_8859_1));
        return socket;
    }

    /** Returns all that the server sends until it closes. */
    private String raw(String request) throws IOException {
        try (Socket socket = connect(request)) {
            return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
        }
    }

    private String curl(String target, String... options) throws Exception {
        List<String> command = new ArrayList<>(List.of("curl", "-q", "-sSf", "--noproxy", "*", "--max-time", "20"));
        command.addAll(List.of(options));
        command.add(server.url().resolve(target).toString());
        Process curl;
        try {
            curl = new ProcessBuilder(command).redirectErrorStream(true).start();
        } catch (IOException e) {
            return abort("curl is not installed");
        }
        String output = new String(curl.getInputStream().readAllBytes(), ISO_8859_1);
        assertThat(curl.waitFor()).as(output).isZero();
        return output;
    }
}
