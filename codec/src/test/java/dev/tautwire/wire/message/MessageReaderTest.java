package dev.tautwire.wire.message;

import static dev.tautwire.testing.Faults.assertRemote;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.RequestHead;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Collections;
import org.junit.jupiter.api.Test;

class MessageReaderTest {
    private static final String SIZED = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n";

    @Test
    void requestsFollowEachOtherAtEverySplit() throws IOException {
        String input =
                "PUT /a HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n1\r\no\r\n1\r\nk\r\n0\r\nSum: 1\r\n\r\n"
                        + "PUT /skipped HTTP/1.0\r\nContent-Length: 3\r\n\r\nabc" + "GET /c HTTP/1.0\r\n\r\n\r\n";
        for (Split split : Split.of(Bytes.of(input))) {
            MessageReader reader = reader(split);
            RequestHead first = reader.readRequest();

            assertThat(body(reader)).isEqualTo("ok");
            assertThat(reader.trailers()).isEqualTo(Headers.of("Sum", "1"));
            assertThat(first.target() + first.fields().get("host")).isEqualTo("/aa");
            assertThat(reader.readRequest().target()).isEqualTo("/skipped");
            assertThat(reader.readRequest().target()).isEqualTo("/c");
            assertThat(reader.trailers()).isEmpty();
            assertThat(reader.readRequest()).isNull();
        }
    }

    @Test
    void responsesAreFramedByTheirRequests() throws IOException {
        String large = "0123456789".repeat(20_000);
        MessageReader reader = reader("HTTP/1.1 100 Continue\r\n\r\n" + SIZED + "HTTP/1.1 200 OK\r\n\r\n" + large);

        assertThat(reader.readResponse("HEAD").isInterim()).isTrue();
        assertThat(reader.readResponse("HEAD").status()).isEqualTo(200);
        assertThat(body(reader)).isEmpty();
        assertThat(reader.readResponse("GET").keepAlive()).isFalse();
        assertThat(body(reader)).isEqualTo(large);
    }

    @Test
    void aFaultIsNamedAndSticks() throws IOException {
        MessageReader cutOff = reader(SIZED + "o");
        cutOff.readResponse("GET");

        assertRemote(Violation.INCOMPLETE_BODY, () -> body(cutOff));
        assertRemote(Violation.INCOMPLETE_BODY, () -> cutOff.readResponse("GET"));
        assertRemote(Violation.INCOMPLETE_HEAD, () -> reader("GET /").readRequest());
        assertRemote(
                Violation.MISSING_HOST, () -> reader("GET / HTTP/1.1\r\n\r\n").readRequest());
    }

    @Test
    void theRemainderNeitherBlocksWithBytesInHandNorClosesAHalfOpenSocket() throws IOException {
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                Socket client = new Socket(listener.getInetAddress(), listener.getLocalPort());
                Socket server = listener.accept()) {
            client.setSoTimeout(20_000);
            server.getOutputStream().write(Bytes.of(SIZED + "\u00ffab"));
            MessageReader reader = new MessageReader(client.getInputStream());
            reader.readResponse("CONNECT");
            InputStream tunnel = reader.remainder();

            assertThat(tunnel.read()).isEqualTo(0xFF);
            assertThat(tunnel.available()).isEqualTo(2);
            assertThat(tunnel.read(new byte[100])).isEqualTo(2);
            server.getOutputStream().write('c');
            server.shutdownOutput();
            assertThat(Bytes.text(tunnel.readAllBytes())).isEqualTo("c");
            assertThat(client.isClosed()).isFalse();
        }
    }

    private static MessageReader reader(String input) {
        return reader(Split.inReadsOf(5000, Bytes.of(input)));
    }

    private static MessageReader reader(Split split) {
        return new MessageReader(new SequenceInputStream(Collections.enumeration(
                split.reads().stream().map(ByteArrayInputStream::new).toList())));
    }

    private static String body(MessageReader reader) throws IOException {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        assertThat(reader.transferBody(body)).isEqualTo(body.size());
        return Bytes.text(body.toByteArray());
    }
}
