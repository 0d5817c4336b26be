package dev.tautwire.example.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JdkServerTest {
    private static final String TEXT = "0123456789".repeat(100_000);

    private final Set<Integer> clientPorts = ConcurrentHashMap.newKeySet();
    private volatile Headers received;
    private HttpServer server;
    private String host;
    private String url;

    @TempDir
    private Path directory;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::describe);
        server.createContext("/gzip", JdkServerTest::compress);
        server.start();
        host = "127.0.0.1:" + server.getAddress().getPort();
        url = "http://" + host;
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private void describe(HttpExchange exchange) throws IOException {
        received = exchange.getRequestHeaders();
        clientPorts.add(exchange.getRemoteAddress().getPort());
        String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        byte[] reply =
                (exchange.getRequestMethod() + " " + exchange.getRequestURI() + " " + body + ";").getBytes(UTF_8);
        exchange.sendResponseHeaders(exchange.getRequestURI().getPath().equals("/missing") ? 404 : 200, reply.length);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(reply);
        }
    }

    private static void compress(HttpExchange exchange) throws IOException {
        exchange.getResponseHeaders().set("Content-Encoding", "gzip");
        exchange.getResponseHeaders()
                .set("Asked", "" + exchange.getRequestHeaders().getFirst("Accept-Encoding"));
        exchange.sendResponseHeaders(200, 0);
        try (OutputStream out = new GZIPOutputStream(exchange.getResponseBody())) {
            out.write(TEXT.getBytes(UTF_8));
        }
    }

    @Test
    void urlsOfOneHostShareAConnectionAndNotFoundIsNoFailure() throws Exception {
        assertThat(Run.of(url, host + "/missing", url + "?q=1#fragment").output())
                .isEqualTo("GET / ;GET /missing ;GET /?q=1 ;");
        assertThat(clientPorts).hasSize(1);
        assertThat(received.get("Host")).containsExactly(host);
    }

    @Test
    void fieldsAreAddedReplacedEmptiedAndRemoved() throws Exception {
        Run run = Run.of("-XDELETE", "-H", "A: 1", "-H", "a:\u00e9", "-H", "host: b", "-H", "Accept:", "-H", "B;", url);

        assertThat(run.output()).isEqualTo("DELETE / ;");
        assertThat(received)
                .containsEntry("A", List.of("1", new String("\u00e9".getBytes(UTF_8), ISO_8859_1)))
                .containsEntry("Host", List.of("b"))
                .containsEntry("B", List.of(""))
                .doesNotContainKeys("Accept", "Content-length", "Transfer-encoding");
    }

    @Test
    void aRequestWithoutDataIsNotChunked() throws Exception {
        assertThat(Run.of("-X", "POST", url).output()).isEqualTo("POST / ;");
        assertThat(received).containsEntry("Content-length", List.of("0")).doesNotContainKey("Transfer-encoding");

        assertThat(Run.of("-X", "MKCOL", url).output()).isEqualTo("MKCOL / ;");
        assertThat(received).doesNotContainKeys("Content-length", "Transfer-encoding");
    }

    @Test
    void userInformationBecomesBasicAuthorization() throws Exception {
        Run.of("http://a:b%40c@" + host).output();

        assertThat(received.getFirst("Authorization")).isEqualTo("Basic YTpiQGM=");
    }

    @Test
    void dataIsJoinedAndPostedToEveryUrl() throws Exception {
        Path file = Files.writeString(directory.resolve("form"), "b=\r\n2\n");

        assertThat(Run.with("c=3\n", false, "-d", "a=\u00e9", "-d", "@" + file, "-d", "@-", "-d", "-v", url, url)
                        .output())
                .isEqualTo("POST / a=\u00e9&b=2&c=3&-v;".repeat(2));
        assertThat(received.getFirst("Content-Type")).isEqualTo("application/x-www-form-urlencoded");
    }

    @Test
    void aFileIsUploadedAfterContinueUnderItsOwnName() throws Exception {
        Path file = Files.writeString(directory.resolve("a b"), TEXT);

        assertThat(Run.of("-i", "-T", file, url + "/dir/", url).output())
                .startsWith("HTTP/1.1 100 Continue\r\n")
                .contains("\r\n\r\nPUT /dir/a%20b " + TEXT + ";")
                .endsWith("GET / ;");
        assertThat(clientPorts).hasSize(1);
    }

    @Test
    void standardInputIsUploadedInChunks() throws Exception {
        assertThat(Run.with(TEXT, false, "-T", "-", url).output()).isEqualTo("PUT / " + TEXT + ";");
        assertThat(received.getFirst("Transfer-Encoding")).isEqualTo("chunked");
    }

    @Test
    void anEmptyFileExpectsNothing() throws Exception {
        assertThat(Run.of("-T", Files.createFile(directory.resolve("e")), url).output())
                .isEqualTo("PUT /e ;");
        assertThat(received).doesNotContainKey("Expect");
    }

    @Test
    void eachOutputFileTakesOneUrl() throws Exception {
        Path first = Files.writeString(directory.resolve("first"), TEXT);

        assertThat(Run.of("-o", first, url + "/a", url + "/b").output()).isEqualTo("GET /b ;");
        assertThat(first).hasContent("GET /a ;");
    }

    @Test
    void progressIsShownOnlyForAFileAndOnATerminal() throws Exception {
        assertThat(Run.with("", true, "-o", directory.resolve("file"), url).err())
                .startsWith("\r0 of 7 bytes (0%)")
                .endsWith("\r7 of 7 bytes (100%)" + System.lineSeparator());
        assertThat(Run.with("", true, url).err()).isEmpty();
    }

    @Test
    void compressedAsksAndDecompressesButShowsTheHeadAsItCame() throws Exception {
        assertThat(Run.of("--compressed", "-i", url + "/gzip").output())
                .contains("Content-encoding: gzip\r\n", "Asked: deflate, gzip\r\n")
                .endsWith("\r\n\r\n" + TEXT);
        assertThat(Run.of(url + "/gzip").output()).startsWith("\u001f");
    }

    @Test
    void verboseShowsConnectionsAndHeads() throws Exception {
        Run run = Run.of("-v", url + "/a", url + "/b");

        assertThat(run.out()).isEqualTo("GET /a ;GET /b ;");
        assertThat(run.err())
                .containsSubsequence(
                        "* Connected to 127.0.0.1",
                        "> GET /a HTTP/1.1",
                        "> Host: " + host,
                        "< HTTP/1.1 200 OK",
                        "* Reusing",
                        "> GET /b");
    }

    @Test
    void aFailureDoesNotStopLaterUrls() throws Exception {
        Run run = Run.of("-o", directory.resolve("no/such"), url + "/a", url + "/b");

        run.assertFailed(Failure.CANNOT_WRITE, "such");
        assertThat(run.out()).isEqualTo("GET /b ;");
    }

    @Test
    void badArgumentsAreOneLine() throws Exception {
        Run.of().assertFailed(Failure.USAGE, "URL");
        Run.of("--nonsense", url).assertFailed(Failure.USAGE, "--nonsense");
        Run.of("--max-time", "10MB", url).assertFailed(Failure.USAGE, "expected a time such as");
        Run.of("--max-time", "-1", url).assertFailed(Failure.USAGE, "--max-time");
        Run.of("-d", "a", "-T", "b", url).assertFailed(Failure.USAGE, "-d and -T");
        Run.of("-o", "-", "-o", "-", url).assertFailed(Failure.USAGE, "-o");
        Run.of("-H", "nonsense", url).assertFailed(Failure.USAGE, "nonsense");
        Run.of("-H", "A: b\r\nC: d", url).assertFailed(Failure.USAGE, "Bad request");
        Run.of("-H", "Content-Length: x", url).assertFailed(Failure.USAGE, "Content-Length");
        Run.of("-X", "A B", url).assertFailed(Failure.USAGE, "Bad request");
        Run.of("ftp://" + host).assertFailed(Failure.UNSUPPORTED_SCHEME, "ftp");
        Run.of(url + "/a b").assertFailed(Failure.BAD_URL, "spaces");
        Run.of(url + "000").assertFailed(Failure.BAD_URL, "port");
        Run.of("-T", directory, url).assertFailed(Failure.CANNOT_READ, directory.toString());
        Run.of("-d", "@" + directory.resolve("absent"), url).assertFailed(Failure.CANNOT_READ, "absent");
        assertThat(received).isNull();
        assertThat(Run.of("--help").output()).contains("--unix-socket");
    }
}
