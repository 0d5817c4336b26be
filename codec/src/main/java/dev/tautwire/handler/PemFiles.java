package dev.tautwire.handler;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;

/** Makes a TLS context from files. Netty would take another certificate's key, and then fail every handshake. */
final class PemFiles {
    private static final Pattern PKCS8_KEY = Pattern.compile("BEGIN PRIVATE KEY-+([^-]+)");
    private static final Map<String, String> SIGNATURES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

    private PemFiles() {}

    static SslContext serverContext(Path certificateChain, Path key) throws IOException {
        requireReadable(certificateChain);
        requireReadable(key);
        SslContext context;
        try {
            context = SslContextBuilder.forServer(certificateChain.toFile(), key.toFile())
                    .build();
        } catch (IllegalArgumentException | SSLException unusable) {
            throw new IOException(
                    "Cannot serve TLS, which needs PEM files and an unencrypted PKCS #8 key: " + unusable.getMessage(),
                    unusable);
        }
        if (areKnownToDiffer(certificateChain, key)) {
            throw new IOException("Cannot serve TLS: " + key + " is not the key of " + certificateChain);
        }
        return context;
    }

    /** Netty would blame what the file holds. */
    private static void requireReadable(Path file) throws IOException {
        if (!Files.isReadable(file)) {
            throw new IOException("Cannot serve TLS: " + file + " is missing or may not be read");
        }
    }

    private static boolean areKnownToDiffer(Path certificateChain, Path key) throws IOException {
        Matcher pem = PKCS8_KEY.matcher(Files.readString(key, ISO_8859_1));
        try (InputStream chain = Files.newInputStream(certificateChain)) {
            PublicKey certified = CertificateFactory.getInstance("X.509")
                    .generateCertificate(chain)
                    .getPublicKey();
            return pem.find()
                    && SIGNATURES.containsKey(certified.getAlgorithm())
                    && !signsFor(Base64.getMimeDecoder().decode(pem.group(1)), certified);
        } catch (CertificateException onlyNettyCanReadIt) {
            return false;
        }
    }

    private static boolean signsFor(byte[] pkcs8, PublicKey certified) {
        try {
            String algorithm = certified.getAlgorithm();
            Signature signature = Signature.getInstance(SIGNATURES.get(algorithm));
            signature.initSign(KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(pkcs8)));
            signature.update(certified.getEncoded());
            byte[] signed = signature.sign();
            signature.initVerify(certified);
            signature.update(certified.getEncoded());
            return signature.verify(signed);
        } catch (GeneralSecurityException ofAnotherKind) {
            return false;
        }
    }
}
