package dev.tautwire.example.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that send far more than the server's memory, and read only once the server has stopped taking it. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BoundedMemoryIT {
    private static final List<String> MEMORY_CAPS =
            List.of("-Xmx64m", "-XX:MaxDirectMemorySize=64m", "-XX:+ExitOnOutOfMemoryError");

    @RegisterExtension
    final JarProcess jar = new JarProcess();

    @ParameterizedTest
    @ValueSource(strings = {"tautwire", "netty"})
    void echoesOneGibibyteToALateReader(String codec) throws Exception {
        byte[] block = new byte[1 << 20];
        new Random(1).nextBytes(block);
        try (Socket socket =
                connect(codec, "POST /echo HTTP/1.1\r\nHost: a\r\nContent-Length: " + (1 << 30) + "\r\n\r\n")) {
            Future<?> upload = sendUntilStalled(socket, block, 1024);
            InputStream in = new BufferedInputStream(socket.getInputStream());
            assertThat(readHead(in)).startsWith("HTTP/1.1 200").contains(": " + (1 << 30));
            expectRepeated(in, block, 1024);
            upload.get();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"tautwire", "netty"})
    void stopsReadingPingsWhosePongsAreNotRead(String codec) throws Exception {
        String handshake = RoutesTest.WEBSOCKET + "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";
        String payload = "p".repeat(125);
        try (Socket socket = connect(codec, handshake)) {
            InputStream in = new BufferedInputStream(socket.getInputStream());
            assertThat(readHead(in)).startsWith("HTTP/1.1 101");
            sendUntilStalled(
                    socket, ("\u0089\u00fd\0\0\0\0" + payload).repeat(1000).getBytes(ISO_8859_1), 8000);
            expectRepeated(in, ("\u008a}" + payload).repeat(1000).getBytes(ISO_8859_1), 200);
        }
    }

    private Socket connect(String codec, String head) throws IOException {
        jar.start(MEMORY_CAPS, "--port", "0", "--codec", codec, "--log-format", "none");
        URI url = URI.create(jar.readLine().split(" ", -1)[2]);
        Socket socket = new Socket(url.getHost(), url.getPort());
        socket.getOutputStream().write(head.getBytes(ISO_8859_1));
        return socket;
    }

    /** Starts sending, and returns once no block has left for a second. */
    private static Future<?> sendUntilStalled(Socket socket, byte[] block, int count) throws InterruptedException {
        AtomicInteger sent = new AtomicInteger();
        FutureTask<Void> upload = new FutureTask<>(() -> {
            while (sent.getAndIncrement() < count) {
                socket.getOutputStream().write(block);
            }
            return null;
        });
        new Thread(upload, "upload").start();
        int before;
        do {
            before = sent.get();
            Thread.sleep(1000);
        } while (sent.get() != before);
        assertThat(upload)
                .as("the upload is held back, neither finished nor broken")
                .isNotDone();
        return upload;
    }

    private static String readHead(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = in.read();
            assertThat(next).as("the byte after %s", head).isNotNegative();
            head.append((char) next);
        }
        return head.toString();
    }

    private static void expectRepeated(InputStream in, byte[] block, int count) throws IOException {
        byte[] received = new byte[block.length];
        for (int i = 0; i < count; i++) {
            assertThat(in.readNBytes(received, 0, received.length))
                    .as("length of block %d", i)
                    .isEqualTo(block.length);
            assertThat(Arrays.mismatch(received, block))
                    .as("first difference in block %d", i)
                    .isEqualTo(-1);
        }
    }
}
