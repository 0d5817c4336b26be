package dev.tautwire.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.testing.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the proxy in the documentation, between a scripted client and a scripted origin. */
class ReverseProxyTest {
    private static final int PATIENCE_MILLIS = 30_000;
    /** Far more than the socket buffers on the way can hold. */
    private static final int LARGE = 128 << 20;

    @AutoClose
    private static ServerSocket origins;

    private static Process proxy;
    private static int port;

    @AutoClose
    private final Socket client = new Socket(InetAddress.getLoopbackAddress(), port);

    ReverseProxyTest() throws IOException {
        client.setSoTimeout(PATIENCE_MILLIS);
    }

    @BeforeAll
    static void startTheDocumentedProxy(@TempDir Path directory) throws IOException {
        origins = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
        origins.setSoTimeout(PATIENCE_MILLIS);
        String code =
                CodeBlock.in(CodeBlock.ROOT.resolve("docs/proxies.md")).get(0).code();
        Path errors = directory.resolve("errors");
        proxy = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Files.writeString(directory.resolve("ReverseProxy.java"), code)
                                .toString(),
                        "0",
                        String.valueOf(origins.getLocalPort()))
                .redirectError(errors.toFile())
                .start();
        String line = proxy.inputReader().readLine();
        assertThat(line).as(Files.readString(errors)).startsWith("Listening on port ");
        port = Integer.parseInt(line.replaceAll("\\D", ""));
    }

    @AfterAll
    static void stopTheProxy() throws InterruptedException {
        proxy.destroyForcibly().waitFor();
    }

    @Test
    void hopByHopFieldsGoAndTheRestArrivesAsItWasSent() throws IOException {
        send(client, "POST /a HTTP/1.1\r\nHost: a\r\nConnection: x-Secret , Content-Length\r\nX-Secret: 1\r\n");
        send(client, "Connection: host,X-Forwarded-For\r\nTE: trailers\r\ncOOkie: b\r\nContent-Length: 0\r\n\r\n");
        try (Socket origin = accept()) {
            String kept = "POST /a HTTP/1.1\r\nHost: a\r\ncOOkie: b\r\nContent-Length: 0\r\n";
            assertThat(readHead(origin)).isEqualTo(kept + "X-Forwarded-For: 127.0.0.1\r\n\r\n");
            send(origin, "HTTP/1.1 204 No Content\r\nKeep-Alive: timeout=5\r\nETag: \"a\"\r\n\r\n");
            assertThat(readHead(client)).isEqualTo("HTTP/1.1 204 No Content\r\nETag: \"a\"\r\n\r\n");

            send(client, "GET /b HTTP/1.1\r\nHost: a\r\n\r\n");

            assertThat(readHead(origin)).startsWith("GET /b ");
        }
    }

    @Test
    void aMissingResponseBecomes502() throws IOException {
        send(client, "GET / HTTP/1.1\r\nHost: a\r\n\r\n");
        accept().close();
        assertThat(Bytes.text(client.getInputStream().readAllBytes())).startsWith("HTTP/1.1 502 ");
    }

    @Test
    void aResponseThatIsCutOffDoesNotLookWhole() throws IOException {
        send(client, "GET / HTTP/1.0\r\n\r\n");
        try (Socket origin = accept()) {
            readHead(origin);
            send(origin, "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n");
            readHead(client);
        }
        assertThatThrownBy(() -> client.getInputStream().readAllBytes()).hasMessageContaining("reset");
    }

    @Test
    void eachSideWaitsForTheOtherToRead() throws IOException {
        send(client, "PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: " + LARGE + "\r\n\r\n");
        try (Socket origin = accept()) {
            readHead(origin);
            assertHeldBackThenDelivered(client, origin);

            send(origin, "HTTP/1.1 200 OK\r\nContent-Length: " + LARGE + "\r\n\r\n");
            readHead(client);
            assertHeldBackThenDelivered(origin, client);
        }
    }

    private static void assertHeldBackThenDelivered(Socket from, Socket to) throws IOException {
        AtomicLong sent = new AtomicLong();
        CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> pour(from, sent));
        AtomicLong before = new AtomicLong(-1);
        Awaitility.await()
                .pollInterval(Duration.ofMillis(300))
                .atMost(Duration.ofMillis(PATIENCE_MILLIS))
                .until(() -> sent.get() > 0 && before.getAndSet(sent.get()) == sent.get());
        assertThat(sent).hasValueLessThan(LARGE / 2);

        byte[] block = new byte[1 << 20];
        for (int read = 0; read < LARGE; read += block.length) {
            assertThat(to.getInputStream().readNBytes(block, 0, block.length)).isEqualTo(block.length);
        }
        sending.join();
    }

    private static void pour(Socket socket, AtomicLong sent) {
        byte[] block = new byte[1 << 16];
        try {
            OutputStream out = socket.getOutputStream();
            for (; sent.get() < LARGE; sent.addAndGet(block.length)) {
                out.write(block);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Socket accept() throws IOException {
        Socket origin = origins.accept();
        origin.setSoTimeout(PATIENCE_MILLIS);
        return origin;
    }

    private static void send(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(Bytes.of(text));
    }

    private static String readHead(Socket socket) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = socket.getInputStream().read();
            if (next < 0) {
                throw new EOFException(head.toString());
            }
            head.append((char) next);
        }
        return head.toString();
    }
}
