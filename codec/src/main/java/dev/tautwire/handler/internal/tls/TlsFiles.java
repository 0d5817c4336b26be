package dev.tautwire.handler.internal.tls;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import javax.net.ssl.SSLException;
import javax.security.auth.x500.X500Principal;

/**
 * Makes a server's TLS context from PEM files. Netty alone reads only PKCS #8 keys. It also accepts the key of another
 * certificate, and then fails every handshake.
 */
public final class TlsFiles {
    private static final byte[] SIGNED_TEXT = {1};

    private TlsFiles() {}

    /** The two paths may be the same. The message of an exception names the file and what is wrong with it. */
    public static SslContext serverContext(Path chainFile, Path keyFile) throws IOException {
        List<X509Certificate> chain = certificates(chainFile);
        PrivateKey key = keyOf(chain, chainFile, keyFile);
        try {
            return SslContextBuilder.forServer(key, inIssuingOrder(chain)).build();
        } catch (IllegalArgumentException | SSLException unusable) {
            Throwable reason = unusable.getCause() == null ? unusable : unusable.getCause();
            throw PemFile.refusal(chainFile, "cannot be used: " + reason.getMessage(), unusable);
        }
    }

    private static List<X509Certificate> certificates(Path file) throws IOException {
        List<X509Certificate> chain = new ArrayList<>();
        for (PemFile.Block block : PemFile.read(file).require("CERTIFICATE")) {
            try {
                chain.add((X509Certificate) CertificateFactory.getInstance("X.509")
                        .generateCertificate(new ByteArrayInputStream(block.decode())));
            } catch (IllegalArgumentException | CertificateException malformed) {
                String problem =
                        "has a certificate, number " + (chain.size() + 1) + ", that is damaged or unsupported: ";
                throw PemFile.refusal(file, problem + malformed.getMessage(), malformed);
            }
        }
        return chain;
    }

    /**
     * Each certificate once, followed by its issuer, as Java's key stores require. Any that do not belong to the first
     * one's chain come last, where the key store refuses them.
     */
    private static List<X509Certificate> inIssuingOrder(List<X509Certificate> certificates) {
        List<X509Certificate> chain = new ArrayList<>(new LinkedHashSet<>(certificates));
        for (int placed = 1; placed < chain.size(); placed++) {
            X500Principal issuer = chain.get(placed - 1).getIssuerX500Principal();
            for (int i = placed; i < chain.size(); i++) {
                if (chain.get(i).getSubjectX500Principal().equals(issuer)) {
                    chain.add(placed, chain.remove(i));
                    break;
                }
            }
        }
        return chain;
    }

    /** The key of the chain's first certificate. */
    private static PrivateKey keyOf(List<X509Certificate> chain, Path chainFile, Path keyFile) throws IOException {
        String problem = "is not the key of " + chainFile;
        for (PemFile.Block block : PemFile.read(keyFile).require("PRIVATE KEY")) {
            PrivateKey key = PrivateKeys.decode(keyFile, block);
            int position;
            try {
                position = positionOf(key, chain);
            } catch (GeneralSecurityException unusable) {
                throw PemFile.refusal(keyFile, "has a key that Java cannot use: " + unusable.getMessage(), unusable);
            }
            if (position == 0) {
                return key;
            }
            if (position > 0) {
                problem = "is the key of certificate number " + (position + 1) + " in " + chainFile
                        + ", but the server's certificate must come first";
            }
        }
        throw PemFile.refusal(keyFile, problem, null);
    }

    /** The index of the certificate that verifies the key's signature, or -1. */
    private static int positionOf(PrivateKey key, List<X509Certificate> chain) throws GeneralSecurityException {
        Signature signer = signatureFor(key);
        signer.initSign(key);
        signer.update(SIGNED_TEXT);
        byte[] signed = signer.sign();
        for (int i = 0; i < chain.size(); i++) {
            if (verifies(signatureFor(key), chain.get(i).getPublicKey(), signed)) {
                return i;
            }
        }
        return -1;
    }

    private static boolean verifies(Signature verifier, PublicKey key, byte[] signed) {
        try {
            verifier.initVerify(key);
            verifier.update(SIGNED_TEXT);
            return verifier.verify(signed);
        } catch (InvalidKeyException | SignatureException otherKindOfKey) {
            return false;
        }
    }

    private static Signature signatureFor(PrivateKey key) throws GeneralSecurityException {
        String algorithm = key.getAlgorithm();
        Signature signature = Signature.getInstance(
                switch (algorithm) {
                    case "RSA", "DSA" -> "SHA256with" + algorithm;
                    case "EC" -> "SHA256withECDSA";
                    default -> algorithm;
                });
        if (algorithm.equals("RSASSA-PSS")) {
            AlgorithmParameterSpec required = ((RSAKey) key).getParams();
            signature.setParameter(
                    required != null
                            ? required
                            : new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1));
        }
        return signature;
    }
}
