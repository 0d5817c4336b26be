package dev.tautwire.handler.internal.tls;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.HexFormat;
import java.util.List;

/** Decodes private keys. The JDK reads only PKCS #8, so PKCS #1 and SEC 1 keys are first wrapped in it (RFC 5208). */
final class PrivateKeys {
    private static final List<String> ALGORITHMS = List.of("RSA", "EC", "EdDSA", "RSASSA-PSS", "DSA");

    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 0x04;
    private static final int OBJECT_IDENTIFIER = 0x06;
    private static final int EC_PARAMETERS = 0xa0;
    private static final byte[] VERSION_0 = HexFormat.of().parseHex("020100");
    private static final byte[] RSA_ENCRYPTION = HexFormat.of().parseHex("06092a864886f70d0101010500");
    private static final byte[] EC_PUBLIC_KEY = HexFormat.of().parseHex("06072a8648ce3d0201");

    private PrivateKeys() {}

    static PrivateKey decode(Path file, PemFile.Block block) throws IOException {
        if (block.label().startsWith("ENCRYPTED") || block.text().contains("Proc-Type:")) {
            throw PemFile.refusal(file, "has an encrypted key; decrypt it with openssl pkey", null);
        }
        try {
            return fromPkcs8(
                    switch (block.label()) {
                        case "PRIVATE KEY" -> block.decode();
                        case "RSA PRIVATE KEY" -> pkcs8(block.decode(), RSA_ENCRYPTION);
                        case "EC PRIVATE KEY" -> pkcs8(block.decode(), EC_PUBLIC_KEY, namedCurve(file, block.decode()));
                        default ->
                            throw PemFile.refusal(
                                    file,
                                    "has a key of type " + block.label() + "; use PKCS #8, PKCS #1 or SEC 1",
                                    null);
                    });
        } catch (IllegalArgumentException | BufferUnderflowException malformed) {
            throw PemFile.refusal(file, "has a damaged " + block.label(), malformed);
        } catch (GeneralSecurityException unreadable) {
            throw PemFile.refusal(
                    file, "has a key that is damaged, or is not RSA, EdDSA or EC on a named curve", unreadable);
        }
    }

    private static PrivateKey fromPkcs8(byte[] encoded) throws GeneralSecurityException {
        GeneralSecurityException failures = new InvalidKeySpecException("no algorithm accepts the key");
        for (String algorithm : ALGORITHMS) {
            try {
                return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(encoded));
            } catch (GeneralSecurityException otherAlgorithm) {
                failures.addSuppressed(otherAlgorithm);
            }
        }
        throw failures;
    }

    private static byte[] pkcs8(byte[] key, byte[]... algorithm) {
        return element(SEQUENCE, VERSION_0, element(SEQUENCE, algorithm), element(OCTET_STRING, key));
    }

    /** The object identifier in the parameters of an ECPrivateKey. RFC 5915 section 3. */
    private static byte[] namedCurve(Path file, byte[] sec1) throws IOException {
        ByteBuffer fields = ByteBuffer.wrap(readContent(ByteBuffer.wrap(sec1)));
        while (fields.hasRemaining()) {
            int tag = Byte.toUnsignedInt(fields.get(fields.position()));
            byte[] content = readContent(fields);
            if (tag == EC_PARAMETERS && content.length > 0 && content[0] == OBJECT_IDENTIFIER) {
                return content;
            }
        }
        throw PemFile.refusal(
                file, "has an EC key that names no curve; convert it with openssl ec -param_enc named_curve", null);
    }

    /** Reads one DER element, and returns it without its tag and length. X.690 section 8.1. */
    private static byte[] readContent(ByteBuffer der) {
        der.get();
        int first = Byte.toUnsignedInt(der.get());
        int length = switch (first) {
            case 0x81 -> Byte.toUnsignedInt(der.get());
            case 0x82 -> Short.toUnsignedInt(der.getShort());
            default -> first;
        };
        byte[] content = new byte[length];
        der.get(content);
        return content;
    }

    /** Writes one DER element. */
    private static byte[] element(int tag, byte[]... parts) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        for (byte[] part : parts) {
            content.writeBytes(part);
        }
        int length = content.size();
        ByteArrayOutputStream der = new ByteArrayOutputStream();
        der.write(tag);
        if (length < 0x80) {
            der.write(length);
        } else {
            int lengthBytes = Integer.BYTES - Integer.numberOfLeadingZeros(length) / Byte.SIZE;
            der.write(0x80 | lengthBytes);
            der.write(
                    ByteBuffer.allocate(Integer.BYTES).putInt(length).array(),
                    Integer.BYTES - lengthBytes,
                    lengthBytes);
        }
        der.writeBytes(content.toByteArray());
        return der.toByteArray();
    }
}
