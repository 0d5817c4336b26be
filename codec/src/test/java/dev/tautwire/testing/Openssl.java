package dev.tautwire.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Path;

/** Makes keys and certificates in a directory with the real {@code openssl}. A test is skipped without it. */
public record Openssl(Path directory) {
    public static final String EC = "ec -pkeyopt ec_paramgen_curve:P-256";

    /** Writes {@code NAME.key} in PKCS #8 and a self-signed {@code NAME.crt} whose common name is the name. */
    public void selfSigned(String name, String algorithm) throws InterruptedException, IOException {
        run("req -x509 -nodes -newkey %s -keyout %2$s.key -out %2$s.crt -subj /CN=%2$s".formatted(algorithm, name));
    }

    /** Runs it with arguments that are separated by spaces and with no input, and returns its output. */
    public String run(String arguments) throws InterruptedException, IOException {
        Process process;
        try {
            process = new ProcessBuilder(("openssl " + arguments).split(" ", -1))
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException missing) {
            return abort("openssl is not installed");
        }
        process.getOutputStream().close();
        String output = Bytes.text(process.getInputStream().readAllBytes());
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
