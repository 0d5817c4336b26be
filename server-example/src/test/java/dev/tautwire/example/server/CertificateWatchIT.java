package dev.tautwire.example.server;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Openssl;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CertificateWatchIT {
    @RegisterExtension
    final JarProcess jar = new JarProcess();

    @TempDir
    Path directory;

    @Test
    void aRenewalIsServedOnceBothFilesFitWhileTheHealthPortStaysPlain() throws Exception {
        Openssl openssl = new Openssl(directory);
        openssl.selfSigned("old", Openssl.EC);
        openssl.selfSigned("new", Openssl.EC);
        jar.start(
                List.of(),
                "--port=0",
                "--health-port=0",
                "--tls-cert=" + link("crt", "old"),
                "--tls-key=" + link("key", "old"));
        String handshake = "s_client -connect " + nextUrl().getAuthority();
        assertThat(Client.once(nextUrl().getPort(), "GET /health", "").status()).isEqualTo(200);

        link("crt", "new");
        assertThat(jar.readLine()).contains("Keeping the old certificate", "tls.key is not the key of");
        assertThat(openssl.run(handshake)).containsPattern("CN ?= ?old");

        link("key", "new");
        assertThat(jar.readLine()).startsWith("Reloaded");
        assertThat(openssl.run(handshake)).containsPattern("CN ?= ?new");

        jar.terminate();
        assertThat(jar.awaitExit(JarProcess.EXIT_ON_SIGTERM)).isEmpty();
    }

    /** The URL is the third word of the lines that the server prints at start. */
    private URI nextUrl() throws Exception {
        return URI.create(jar.readLine().split(" ", -1)[2]);
    }

    /** Points {@code tls.crt} or {@code tls.key} at another file in one step, as certbot and Kubernetes do. */
    private Path link(String extension, String name) throws Exception {
        Path next = Files.createSymbolicLink(directory.resolve("next"), Path.of(name + "." + extension));
        return Files.move(next, directory.resolve("tls." + extension), ATOMIC_MOVE);
    }
}
