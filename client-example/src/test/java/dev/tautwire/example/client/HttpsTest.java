package dev.tautwire.example.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.tautwire.testing.LocalhostCertificate;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpsTest {
    private static final int BODY_LENGTH = 300_000;

    private static Path pem;
    private static HttpsServer server;

    @BeforeAll
    static void start(@TempDir Path directory) throws Exception {
        LocalhostCertificate certificate = LocalhostCertificate.get();
        pem = Files.writeString(directory.resolve("ca.pem"), certificate.pem());
        JdkSslContext context = (JdkSslContext) SslContextBuilder.forServer(certificate.key(), certificate.cert())
                .build();
        server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(context.context()));
        server.createContext("/", exchange -> {
            exchange.sendResponseHeaders(200, BODY_LENGTH);
            exchange.getResponseBody().write(new byte[BODY_LENGTH]);
            exchange.close();
        });
        server.start();
    }

    @AfterAll
    static void stop() {
        server.stop(0);
    }

    private static String url(String host) {
        return "https://" + host + ":" + server.getAddress().getPort();
    }

    @Test
    void aTrustedServerIsReadTwiceOnOneConnection() throws Exception {
        Run run = Run.of("-v", "--cacert", pem, url("localhost"), url("localhost"));

        assertThat(run.err()).containsOnlyOnce("* Connected");
        assertThat(run.out()).hasSize(2 * BODY_LENGTH);
    }

    @Test
    void aCertificateForAnotherNameIsRefused() throws Exception {
        Run.of("--cacert", pem, url("127.0.0.1")).assertFailed(Failure.UNTRUSTED, "subject alternative");
    }

    @Test
    void anUntrustedCertificateIsRefused() throws Exception {
        Run.of(url("localhost")).assertFailed(Failure.UNTRUSTED, "certification path");
    }

    @Test
    void aFileWithoutCertificatesIsNamed() throws Exception {
        Run.of("--cacert", "pom.xml", url("localhost")).assertFailed(Failure.BAD_CACERT, "pom.xml");
    }
}
