package dev.tautwire.handler;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.tautwire.testing.Openssl;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that openssl wrote, and handshakes with its client. */
@Timeout(60)
class TlsFilesTest {
    private static final List<Function<String, byte[]>> LAYOUTS = List.of(
            text -> text.getBytes(UTF_8),
            text -> ("\ufeff" + text.replace("\n", "\r\n")).getBytes(UTF_8),
            text -> ("\ufeff" + text).getBytes(UTF_16LE),
            text -> text.replace("\n", " \t\n  ").getBytes(UTF_8),
            text -> text.replace("-----BEGIN", "Bag Attributes\n  name: café\n-----BEGIN")
                    .strip()
                    .getBytes(UTF_8));

    @TempDir
    static Path directory;

    private static Openssl openssl;

    @AutoClose
    private final Servers servers = new Servers();

    @BeforeAll
    static void writeFiles() throws Exception {
        openssl = new Openssl(directory);
        openssl.selfSigned("rsa", "rsa:2048");
        openssl.selfSigned("pss", "rsa-pss");
        openssl.selfSigned("ec", Openssl.EC);
        openssl.selfSigned("other", Openssl.EC);
        openssl.selfSigned("p521", "ec -pkeyopt ec_paramgen_curve:P-521");
        openssl.selfSigned("ed", "ed25519");
        openssl.run("req -x509 -key rsa.key -CA ec.crt -CAkey ec.key -subj /CN=leaf -out leaf.crt");
        openssl.run("req -x509 -key other.key -CA leaf.crt -CAkey rsa.key -subj /CN=third -out third.crt");
        openssl.run("rsa -in rsa.key -traditional -out rsa.pkcs1");
        openssl.run("ec -in ec.key -out ec.sec1");
        openssl.run("ec -in p521.key -out p521.sec1");
        openssl.run("ec -in ec.key -param_enc explicit -out explicit.sec1");
        openssl.run("ec -in ec.key -aes128 -passout pass:secret -out locked.sec1");
        openssl.run("pkey -in ec.key -aes128 -passout pass:secret -out locked.key");
        openssl.run("x509 -in ec.crt -outform der -out ec.der");
        Files.writeString(file("empty"), "");
        Files.writeString(file("chain.crt"), read("leaf.crt") + read("ec.crt"));
        Files.writeString(file("reversed.crt"), read("ec.crt") + read("leaf.crt"));
        Files.writeString(file("mixed.crt"), read("leaf.crt") + read("ed.crt"));
        Files.writeString(file("cut.crt"), read("leaf.crt") + read("ec.crt").substring(0, 100));
        Files.writeString(file("damaged.crt"), read("ec.crt").replaceFirst("\n.{8}", "\n"));
        Files.writeString(file("damaged.sec1"), read("ec.sec1").replaceFirst("\n.", "\n!"));
    }

    @ParameterizedTest
    @CsvSource({
        "rsa.crt, rsa.key",
        "rsa.crt, rsa.pkcs1",
        "pss.crt, pss.key",
        "ec.crt, ec.key",
        "ec.crt, ec.sec1",
        "p521.crt, p521.sec1",
        "ed.crt, ed.key",
        "chain.crt, rsa.pkcs1"
    })
    void everyKindOfKeyIsServed(String chain, String key) throws Exception {
        Http1Server server = servers.start(servers.builder().tls(file(chain), file(key)));
        assertThat(handshake(server)).contains(read(chain).split("(?<=END CERTIFICATE-----)\\s+", -1));
    }

    @ParameterizedTest
    @CsvSource({"third.crt, leaf.crt, ec.crt", "ec.crt, leaf.crt, ec.crt"})
    void aChainIsServedInOrderAndWithoutRepeats(String second, String third, String fourth) throws Exception {
        Files.writeString(file("untidy.crt"), read("third.crt") + read(second) + read(third) + read(fourth));
        Http1Server server = servers.start(servers.builder().tls(file("untidy.crt"), file("other.key")));
        assertThat(handshake(server))
                .containsSubsequence(read("third.crt"), read("leaf.crt"), read("ec.crt"))
                .containsOnlyOnce(read("third.crt"))
                .containsOnlyOnce(read("ec.crt"));
    }

    @ParameterizedTest
    @CsvSource({"chain.crt, rsa.pkcs1", "ec.crt, ec.sec1", "ed.crt, ed.key"})
    void inEveryLayoutOnlyTheRightKeyIsAccepted(String chain, String key) throws IOException {
        Path both = file("both.pem");
        for (Function<String, byte[]> layout : LAYOUTS) {
            for (String order : List.of("%1$s%2$s", "%2$s%1$s")) {
                Files.write(both, layout.apply(order.formatted(read(chain), read(key))));
                assertThat(servers.builder().tls(both, both).tls).isNotNull();
                Files.write(both, layout.apply(order.formatted(read(chain), read("other.key"))));
                assertThatIOException()
                        .isThrownBy(() -> servers.builder().tls(both, both))
                        .withMessageContaining("both.pem is not the key of");
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ec.crt       | absent        | absent is missing
            ec.crt       | .             | . cannot be read
            ec.crt       | empty         | empty is empty
            ec.der       | ec.key        | ec.der is not PEM
            ec.key       | ec.crt        | ec.key has no CERTIFICATE, only PRIVATE KEY
            ec.crt       | ec.crt        | ec.crt has no PRIVATE KEY, only CERTIFICATE
            ec.crt       | locked.key    | locked.key has an encrypted key
            ec.crt       | locked.sec1   | locked.sec1 has an encrypted key
            ec.crt       | explicit.sec1 | explicit.sec1 has an EC key that names no curve
            ec.crt       | damaged.sec1  | damaged.sec1 has a damaged EC PRIVATE KEY
            damaged.crt  | ec.key        | damaged.crt has a certificate, number 1, that is damaged
            cut.crt      | rsa.key       | cut.crt has a BEGIN CERTIFICATE line without its END line
            reversed.crt | rsa.key       | rsa.key is the key of certificate number 2
            mixed.crt    | rsa.key       | mixed.crt cannot be used: Certificate chain is not valid
            ec.crt       | p521.sec1     | p521.sec1 is not the key of
            ec.crt       | rsa.pkcs1     | rsa.pkcs1 is not the key of
            rsa.crt      | ed.key        | ed.key is not the key of
            """)
    void aRefusalNamesTheFileAndTheCause(String chain, String key, String message) {
        assertThatIOException()
                .isThrownBy(() -> servers.builder().tls(file(chain), file(key)))
                .withMessageContaining(message);
    }

    @Test
    void aReloadAffectsOnlyNewConnectionsAndABadPairChangesNothing() throws Exception {
        Http1Server server = servers.start(servers.builder().tls(Servers.tls()));
        try (Wire plain = Wire.to(server);
                Wire open = plain.secured("TLSv1.3")) {
            server.reloadTls(file("ec.crt"), file("ec.sec1"));
            assertThat(handshake(server)).contains(read("ec.crt"));

            assertThatIOException().isThrownBy(() -> server.reloadTls(file("other.crt"), file("ec.sec1")));
            assertThat(handshake(server)).contains(read("ec.crt"));
            assertThat(open.send(Wire.get("/")).readThrough("hello")).startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void aReloadCannotTurnTlsOn() throws IOException {
        Http1Server server = servers.start(servers.builder());
        assertThatIllegalStateException().isThrownBy(() -> server.reloadTls(file("ec.crt"), file("ec.key")));
    }

    private static String handshake(Http1Server server) throws Exception {
        return openssl.run("s_client -showcerts -connect " + server.url().getAuthority());
    }

    private static Path file(String name) {
        return directory.resolve(name);
    }

    private static String read(String name) throws IOException {
        return Files.readString(file(name));
    }
}
