package dev.tautwire.example.server;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.example.server.Client.Response;
import dev.tautwire.handler.Http1Server;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.ParameterException;

/** That each flag reaches the server. */
@Timeout(60)
class FlagsTest {
    private Http1Server server;

    @AfterEach
    void stop() {
        if (server != null) {
            server.close();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--port=65536",
                "--port=x",
                "--workers=0",
                "--codec=other",
                "--unknown",
                "--tls-cert=cert.pem",
                "--tls-key=key.pem",
                "--header-timeout=-1",
                "--request-timeout=NaN",
                "--idle-timeout=10MB",
                "--shutdown-delay=",
                "--shutdown-timeout=1e400",
                "--max-request-size=-1",
                "--max-connections=0",
                "--trusted-proxies=localhost",
                "--trusted-proxies=10.0.0.0/33",
                "--proxy-protocol",
                "--forwarded",
                "--health-check-path=health",
                "--log-format=xml",
                "--server-header=a\r\nb: c",
                "--compression-min-size=4GB",
                "--compression-min-size=-1"
            })
    void aBadFlagIsNamed(String argument) {
        assertThatThrownBy(() -> Example.builder(argument))
                .isInstanceOf(ParameterException.class)
                .hasMessageContaining(argument.split("=", 2)[0]);
    }

    @Test
    void headerTimeout() throws IOException {
        assertThat(answerTo("GET /", "--header-timeout=100ms").body()).contains("waiting for the head");
    }

    @Test
    void requestTimeout() throws IOException {
        String head = "POST /echo HTTP/1.1\r\nHost: a\r\nContent-Length: 1\r\n\r\n";
        assertThat(answerTo(head, "--request-timeout=0.1").status()).isEqualTo(408);
    }

    @Test
    void idleTimeout() {
        assertThatThrownBy(() -> answerTo("", "--idle-timeout=0.1")).isInstanceOf(EOFException.class);
    }

    @Test
    void closeAtEndOfInput() throws IOException {
        try (Socket client = new Socket(InetAddress.getLoopbackAddress(), start("--close-at-end-of-input"))) {
            client.setSoTimeout(20_000);
            client.getOutputStream().write("GET /delay/10000 HTTP/1.1\r\nHost: a\r\n\r\n".getBytes(US_ASCII));
            client.shutdownOutput();
            assertThat(client.getInputStream().readAllBytes()).isEmpty();
        }
    }

    @Test
    void limits() throws IOException {
        int port = start("--max-request-size=3B", "--max-connections=1");
        try (Client first = new Client(port)) {
            assertThat(first.call("POST /", "abc").body()).isEqualTo("abc");
            assertThat(Client.once(port, "GET /", "").status()).isEqualTo(503);
            assertThat(first.call("POST /", "abcd").status()).isEqualTo(413);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--trusted-proxies=10.0.0.0/8, --forwarded=false,",
        "'--trusted-proxies=::1,127.0.0.0/8', --forwarded=false, 192.0.2.1",
        "--trusted-proxies=127.0.0.0/8, --forwarded, 192.0.2.2"
    })
    void trustedProxies(String trust, String fields, String client) throws IOException {
        Response response = Client.once(
                start(trust, fields), "GET /inspect", "", "X-Forwarded-For: 192.0.2.1", "Forwarded: for=192.0.2.2");
        assertThat(response.json("client")).isEqualTo(client == null ? Client.ADDRESS : client);
    }

    @ParameterizedTest
    @CsvSource({
        "--workers=1, 500, zstd",
        "--workers=1, 499,",
        "--compression-min-size=10, 10, zstd",
        "--compression-min-size=1KB, 1023,",
        "--no-compression, 500,"
    })
    void compression(String flag, int size, String coding) throws IOException {
        Response response = Client.once(
                start(flag), "POST /", "x".repeat(size), "Content-Type: text/plain", "Accept-Encoding: gzip, zstd");
        assertThat(response.field("Content-Encoding")).isEqualTo(coding);
    }

    @ParameterizedTest
    @CsvSource({"tautwire, 400", "netty, 200"})
    void onlyTheStockCodecTakesARequestWithoutHost(String codec, int status) throws IOException {
        assertThat(answerTo("GET /plaintext HTTP/1.1\r\n\r\n", "--codec=" + codec)
                        .status())
                .isEqualTo(status);
    }

    @Test
    void healthCheckPath() throws IOException {
        int port = start("--health-check-path=/ready");
        assertThat(Client.once(port, "GET /ready", "").json("active_connections"))
                .isEqualTo("1");
        assertThat(Client.once(port, "GET /health", "").status()).isEqualTo(404);
    }

    private int start(String... flags) throws IOException {
        server = Example.builder(flags).start();
        return server.url().getPort();
    }

    private Response answerTo(String input, String flag) throws IOException {
        try (Client client = new Client(start(flag))) {
            client.send(input);
            return client.receive();
        }
    }
}
