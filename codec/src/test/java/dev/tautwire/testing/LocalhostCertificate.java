package dev.tautwire.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** A self-signed certificate for {@code localhost}, made by keytool: Netty 4.1 cannot make one on a recent JDK. */
public record LocalhostCertificate(PrivateKey key, X509Certificate cert) {
    private static final String PASSWORD = "password";
    private static LocalhostCertificate shared;

    /** The one certificate of this JVM. */
    public static synchronized LocalhostCertificate get() throws Exception {
        if (shared == null) {
            Path directory = Files.createTempDirectory("certificate");
            Path store = directory.resolve("store.p12");
            try {
                shared = generate(store);
            } finally {
                Files.deleteIfExists(store);
                Files.delete(directory);
            }
        }
        return shared;
    }

    public String pem() throws GeneralSecurityException {
        return "-----BEGIN CERTIFICATE-----\n" + Base64.getMimeEncoder().encodeToString(cert.getEncoded())
                + "\n-----END CERTIFICATE-----\n";
    }

    private static LocalhostCertificate generate(Path file) throws Exception {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
        command.addAll(
                List.of("-genkeypair -alias a -keyalg EC -dname CN=localhost -ext san=dns:localhost".split(" ")));
        command.addAll(List.of("-storepass", PASSWORD, "-keystore", file.toString()));
        Process keytool = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = Bytes.text(keytool.getInputStream().readAllBytes());
        if (keytool.waitFor() != 0) {
            throw new IOException(output);
        }
        KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
        return new LocalhostCertificate(
                (PrivateKey) store.getKey("a", PASSWORD.toCharArray()), (X509Certificate) store.getCertificate("a"));
    }
}
