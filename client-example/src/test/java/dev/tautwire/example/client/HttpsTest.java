package dev.tautwire.example.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.util.SelfSignedCertificate;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

@SuppressWarnings("deprecation") // The certificate's replacement does not exist in Netty 4.1.
class HttpsTest {
    private static final int BODY_LENGTH = 300_000;

    private static SelfSignedCertificate certificate;
    private static HttpsServer server;

    @BeforeAll
    static void start() throws Exception {
        certificate = new SelfSignedCertificate("localhost", "EC", 256);
        JdkSslContext context = (JdkSslContext) SslContextBuilder.forServer(certificate.key(), certificate.cert())
                .build();
        server = HttpsServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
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
        certificate.delete();
    }

    private static String url(String host) {
        return "https://" + host + ":" + server.getAddress().getPort();
    }

    @Test
    void aTrustedServerIsReadTwiceOnOneConnection() throws Exception {
        Run run = Run.of("-v", "--cacert", certificate.certificate(), url("localhost"), url("localhost"));

        assertThat(run.err()).containsOnlyOnce("* Connected");
        assertThat(run.out()).hasSize(2 * BODY_LENGTH);
    }

    @Test
    void aCertificateForAnotherNameIsRefused() throws Exception {
        Run.of("--cacert", certificate.certificate(), url("127.0.0.1"))
                .assertFailed(Failure.UNTRUSTED, "subject alternative");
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
