package dev.tautwire.example.server;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.tautwire.handler.Http1Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;

/**
 * Reloads the certificate and key when their files change. It polls, because Kubernetes and certbot renew by replacing a
 * symbolic link, and a {@code WatchService} reports no change to the file behind one.
 */
final class CertificateWatch {
    private final Path chain;
    private final Path key;
    private List<Object> seen;

    CertificateWatch(Path chain, Path key) {
        this.chain = chain;
        this.key = key;
        seen = versions();
    }

    /** Checks the files every second, on the calling thread. */
    void watchUntilClosed(Http1Server server) throws InterruptedException {
        CountDownLatch closed = new CountDownLatch(1);
        var unused = server.whenClosed().thenRun(closed::countDown);
        while (!closed.await(1, SECONDS)) {
            List<Object> current = versions();
            if (!current.equals(seen)) {
                seen = current;
                reload(server);
            }
        }
    }

    private void reload(Http1Server server) {
        try {
            server.reloadTls(chain, key);
            System.err.println("Reloaded the certificate from " + chain);
        } catch (IOException unusable) {
            System.err.println("Keeping the old certificate. " + unusable.getMessage());
        }
    }

    private List<Object> versions() {
        return List.of(version(chain), version(key));
    }

    /** A value that differs once the file has been rewritten, replaced, removed or made readable. */
    private static Object version(Path file) {
        try {
            BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
            return Arrays.asList(now.fileKey(), now.lastModifiedTime(), now.size(), Files.isReadable(file));
        } catch (IOException missing) {
            return "missing";
        }
    }
}
