package dev.tautwire.example.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.message.MessageReader;
import java.io.IOException;
import java.io.OutputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Servers that misbehave, on a Unix socket. */
class ScriptedServerTest {
    private static final String URL = "http://localhost/";
    private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";

    @TempDir
    private Path directory;

    @AutoClose
    private ServerSocketChannel listener;

    private Path socket;

    private interface Script {
        void play(MessageReader requests, OutputStream out) throws IOException;
    }

    @BeforeEach
    void listen() throws IOException {
        socket = directory.resolve("socket");
        listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(socket));
    }

    /** Plays each script to one connection, and then closes that. */
    private Future<?> serve(Script... scripts) {
        FutureTask<?> server = new FutureTask<>(() -> {
            for (Script script : scripts) {
                try (SocketChannel peer = listener.accept()) {
                    script.play(new MessageReader(Channels.newInputStream(peer)), Channels.newOutputStream(peer));
                }
            }
            return null;
        });
        new Thread(server).start();
        return server;
    }

    /** Answers a whole request with each in turn. */
    private static Script answering(String... responses) {
        return (requests, out) -> {
            for (String response : responses) {
                requests.readRequest();
                requests.transferBody(OutputStream.nullOutputStream());
                out.write(Bytes.of(response));
            }
        };
    }

    private Run run(Object... arguments) throws InterruptedException {
        return Run.of(Stream.concat(Stream.of("--unix-socket", socket), Stream.of(arguments))
                .toArray());
    }

    @ParameterizedTest
    @CsvSource({
        "'', 52, closed before the response",
        "HTTP/1.1 200 OK|, 18, incomplete head",
        "HTTP/1.1 200 OK|Content-Length: 3||ok, 18, incomplete body",
        "SSH-2.0|, 8, invalid HTTP version",
        "HTTP/1.1 200 OK|Content-Encoding: gzip||this is not gzip, 61, Cannot decompress"
    })
    void aBadResponseIsOneLine(String response, int status, String cause) throws Exception {
        serve(answering(response.replace("|", "\r\n")));

        run("--compressed", URL).assertFailed(status, cause);
    }

    @Test
    void aConnectionThatIsSpentIsReplaced() throws Exception {
        serve(answering("HTTP/1.0 200 OK\r\n\r\none"), answering(OK));

        assertThat(run(URL, URL).output()).isEqualTo("oneok");
    }

    @Test
    void aGetIsRepeatedIfItsReusedConnectionCloses() throws Exception {
        serve(answering(OK, ""), answering(OK));

        assertThat(run(URL, URL).output()).isEqualTo("okok");
    }

    @Test
    void aPostIsNot() throws Exception {
        serve(answering(OK, ""), answering(OK));

        run("-d", "a", URL, URL).assertFailed(Failure.NO_RESPONSE, "closed");
    }

    @Test
    void anUploadGoesAheadIfContinueNeverComes() throws Exception {
        serve(answering(OK));

        assertThat(run("-T", "pom.xml", URL).output()).isEqualTo("ok");
    }

    @Test
    void anUploadWaitsForContinueThroughOtherInterimResponsesAndIsNotSentIfRefused() throws Exception {
        Future<?> server = serve((requests, out) -> {
            requests.readRequest();
            out.write(Bytes.of("HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 403 No\r\nContent-Length: 2\r\n\r\nno"));
            assertThat(requests.remainder()).isEmpty();
        });

        assertThat(run("-T", "pom.xml", URL).output()).isEqualTo("no");
        server.get();
    }

    @Test
    void aResponseToHeadHasNoBodyAndTrailersAreIncluded() throws Exception {
        String head = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";
        serve(answering(OK.replace("ok", "")), answering(head + "1\r\na\r\n0\r\nSum: 1\r\n\r\n"));

        assertThat(run("-X", "HEAD", URL).output()).isEmpty();
        assertThat(run("-i", URL).output()).isEqualTo(head + "aSum: 1\r\n");
    }

    @Test
    void maxTimeEndsASilenceAndLeavesTheFileAlone() throws Exception {
        Path file = Files.writeString(directory.resolve("file"), "kept");

        run("--max-time", "0.2", "-o", file, URL).assertFailed(Failure.TIMED_OUT, "0.2 seconds");
        assertThat(file).hasContent("kept");
    }

    @Test
    void maxTimeEndsAnEndlessBody() throws Exception {
        serve((requests, out) -> {
            answering("HTTP/1.1 200 OK\r\n\r\n").play(requests, out);
            while (true) {
                out.write('a');
            }
        });

        run("--max-time", "300ms", URL).assertFailed(Failure.TIMED_OUT, "0.3 seconds");
    }

    @Test
    void aServerWithoutTlsIsNamedAsSuch() throws Exception {
        serve((requests, out) -> {
            out.write(Bytes.of(OK));
            requests.remainder().readAllBytes();
        });

        run("https://localhost/").assertFailed(Failure.TLS, "does not speak TLS");
    }

    @Test
    void nobodyListens() throws Exception {
        listener.close();

        run(URL).assertFailed(Failure.CANNOT_CONNECT, socket.toString());
    }
}
