package dev.tautwire.example.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.stream.Stream;

/** What came of running the client in this JVM. */
record Run(int status, String out, String err) {
    static Run of(Object... arguments) throws InterruptedException {
        return with("", false, arguments);
    }

    static Run with(String input, boolean terminal, Object... arguments) throws InterruptedException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console = new Console(
                new ByteArrayInputStream(input.getBytes(UTF_8)), out, new PrintStream(err, true, UTF_8), terminal);
        int status = Main.run(console, Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
        return new Run(status, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** The output of a run that must have succeeded in silence. */
    String output() {
        assertThat(err).isEmpty();
        assertThat(status).isZero();
        return out;
    }

    void assertFailed(int expectedStatus, String cause) {
        assertThat(err)
                .hasLineCount(1)
                .startsWith("client-example: (" + expectedStatus + ") ")
                .contains(cause);
        assertThat(status).isEqualTo(expectedStatus);
    }
}
