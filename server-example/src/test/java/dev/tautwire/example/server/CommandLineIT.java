package dev.tautwire.example.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Transport;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CommandLineIT {
    @RegisterExtension
    final JarProcess jar = new JarProcess();

    @Test
    void announcesItsUrlTransportAndScanner() throws Exception {
        jar.start(List.of("--add-modules", "jdk.incubator.vector"), "--port", "0");
        assertThat(jar.readLine())
                .containsPattern("^Listening on http://127\\.0\\.0\\.1:[1-9][0-9]*/ ")
                .contains("codec tautwire", "transport " + Transport.best().name(), "scanner vector");
    }

    @Test
    void helpListsTheFlagsAndRoutes() throws Exception {
        jar.start(List.of(), "--help");
        assertThat(String.join("\n", jar.awaitExit(0)))
                .contains("--host", "--port", "8080", "--workers", "--codec", "/echo");
    }

    @Test
    void aPortInUseIsOneLine() throws Exception {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            jar.start(List.of(), "--port", String.valueOf(taken.getLocalPort()));
            assertThat(jar.awaitExit(1))
                    .singleElement()
                    .asString()
                    .startsWith("Cannot listen on 127.0.0.1 port " + taken.getLocalPort())
                    .contains("in use");
        }
    }

    @Test
    void aBadFlagIsNamed() throws Exception {
        jar.start(List.of(), "--port=65536");
        assertThat(jar.awaitExit(2).get(0)).contains("--port");
    }

    @Test
    void sigtermFinishesTheRequestLogsItAndRemovesTheSocketFile(@TempDir Path directory) throws Exception {
        Path socket = directory.resolve("http.sock");
        jar.start(List.of(), "--uds", socket.toString(), "--log-format", "json");
        assertThat(jar.readLine()).startsWith("Listening on unix:" + socket);

        try (SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            client.write(ISO_8859_1.encode(
                    "PUT / HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n"));
            InputStream in = Channels.newInputStream(client);
            assertThat(in.readNBytes(12)).asString(ISO_8859_1).isEqualTo("HTTP/1.1 100");

            jar.terminate();
            while (Files.exists(socket)) {
                Thread.sleep(10);
            }
            client.write(ISO_8859_1.encode("ok"));

            assertThat(in.readAllBytes())
                    .asString(ISO_8859_1)
                    .contains("connection: close")
                    .endsWith("ok");
        }
        assertThat(jar.awaitExit(JarProcess.EXIT_ON_SIGTERM))
                .singleElement()
                .asString()
                .startsWith("{")
                .contains("PUT");
    }
}
