package dev.tautwire.docs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.tautwire.connection.Connection;
import dev.tautwire.connection.Event;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.head.RequestParser;
import dev.tautwire.wire.message.Body;
import dev.tautwire.wire.message.Headers;
import dev.tautwire.wire.message.Message;
import dev.tautwire.wire.message.MessageDecoder;
import dev.tautwire.wire.message.MessageEncoder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the core, and the server in the documentation, with nothing but the JDK beside them. */
class WithoutNettyTest {
    @TempDir
    private static Path directory;

    private static Process server;
    private static int port;

    @BeforeAll
    static void startTheDocumentedServer() throws Exception {
        String code = CodeBlock.in(CodeBlock.ROOT.resolve("docs/without-netty.md"))
                .get(0)
                .code();
        server = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        Path.of(location(Connection.class).toURI()).toString(),
                        Files.writeString(directory.resolve("EchoServer.java"), code)
                                .toString(),
                        "0")
                .redirectError(directory.resolve("errors").toFile())
                .start();
        String line = server.inputReader().readLine();
        assertThat(line).as(Files.readString(directory.resolve("errors"))).startsWith("Listening on port ");
        port = Integer.parseInt(line.replaceAll("\\D", ""));
    }

    @AfterAll
    static void stopTheServer() throws InterruptedException {
        server.destroyForcibly().waitFor();
    }

    @Test
    void curlIsServedTwiceOnOneConnection() throws Exception {
        assertThat(curl("-d", "hello", "-w", " %{http_code} %{num_connects};", url()))
                .isEqualTo("hello 200 1;hello 200 0;");
    }

    @Test
    void curlGetsContinueAndItsUploadBack() throws Exception {
        String text = "0123456789".repeat(3000);
        Path file = Files.writeString(directory.resolve("upload"), text);

        assertThat(curl("-i", "-H", "Expect: 100-continue", "-H", "Transfer-Encoding: chunked", "-T", file.toString()))
                .startsWith("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK")
                .endsWith("\r\n\r\n" + text);
    }

    @Test
    void curlIsServedOverHttp10() throws Exception {
        assertThat(curl("--http1.0", "-d", "hello")).isEqualTo("hello");
    }

    @Test
    void aMalformedRequestIsRefusedAndTheConnectionClosed() throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream().write("GET / HTTP/1.1\r\n\r\n".getBytes(ISO_8859_1));

            assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
                    .startsWith("HTTP/1.1 400 ");
        }
    }

    @Test
    void theThreeEntryPointsRun() throws Exception {
        URL[] path = {location(Connection.class), location(EntryPoints.class)};
        try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
            assertThatThrownBy(() -> loader.loadClass("io.netty.buffer.ByteBuf"))
                    .isInstanceOf(ClassNotFoundException.class);

            Supplier<?> entryPoints = (Supplier<?>) loader.loadClass(EntryPoints.class.getName())
                    .getConstructor()
                    .newInstance();

            assertThat(entryPoints.get()).isEqualTo(List.of("/a", "ok", "PUT"));
        }
    }

    /** The parser, whole messages and {@link Connection}, each on the same request. */
    public static final class EntryPoints implements Supplier<List<String>> {
        @Override
        public List<String> get() {
            byte[] bytes =
                    MessageEncoder.encode(new Message.Request("PUT", "/a", Headers.of("Host", "a"), Body.of("ok")));
            RequestParser parser = new RequestParser();
            parser.parse(bytes, 0, bytes.length);
            Message whole =
                    new MessageDecoder().decodeRequest(ByteBuffer.wrap(bytes)).message();
            Connection connection = new Connection(Role.SERVER);
            connection.receiveData(bytes);
            return List.of(
                    parser.head().target(), whole.body().text(), ((Event.Request) connection.nextEvent()).method());
        }
    }

    private static URL location(Class<?> type) {
        return type.getProtectionDomain().getCodeSource().getLocation();
    }

    private static String url() {
        return "http://localhost:" + port + "/";
    }

    private static String curl(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of("curl", "-q", "-sS", "--noproxy", "*", "-m", "20", url()));
        command.addAll(List.of(arguments));
        Process curl;
        try {
            curl = new ProcessBuilder(command).redirectErrorStream(true).start();
        } catch (IOException notInstalled) {
            return abort("curl is not installed");
        }
        String output = new String(curl.getInputStream().readAllBytes(), ISO_8859_1);
        assertThat(curl.waitFor()).as(output).isZero();
        return output;
    }
}
