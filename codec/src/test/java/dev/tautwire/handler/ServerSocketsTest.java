package dev.tautwire.handler;

import static dev.tautwire.handler.Servers.eventually;
import static dev.tautwire.handler.Wire.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.tautwire.netty.Transport;
import dev.tautwire.route.Call;
import dev.tautwire.testing.Bytes;
import io.netty.channel.DefaultFileRegion;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.IOException;
import java.io.InputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What depends on the transport. */
@ParameterizedClass
@MethodSource("transports")
@Timeout(60)
class ServerSocketsTest {
    private static final Duration STALL = Duration.ofMillis(700);

    @AutoClose
    private final Servers servers = new Servers();

    private final Http1ServerBuilder builder;

    @TempDir
    Path directory;

    ServerSocketsTest(Transport transport) {
        builder = servers.builder().transport(transport);
    }

    static List<Transport> transports() {
        return List.of(Transport.best(), Transport.nio());
    }

    @Test
    void aSlowReaderOfOneLargeWriteIsNotCut() throws Exception {
        Http1Server server = servers.start(builder.requestTimeout(STALL).idleTimeout(STALL));
        try (Wire client = Wire.to(server).send(get("/large"))) {
            readSlowlyThenAll(client);
        }
    }

    @Test
    void aSlowReaderOfAFileIsNotCut() throws Exception {
        Path file = Files.write(directory.resolve("large"), new byte[Servers.LARGE]);
        try (Wire client = Wire.to(servers.start(builder.requestTimeout(STALL))).send(get("/held"))) {
            Call call = servers.held.take();
            call.channel().write(new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK));
            call.channel().write(new DefaultFileRegion(file.toFile(), 0, Servers.LARGE));
            call.channel().writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT);
            readSlowlyThenAll(client);
        }
    }

    /** For more than twice the timeout, too slowly for the server's socket to become writable. */
    private static void readSlowlyThenAll(Wire client) throws Exception {
        client.readThrough("\r\n\r\n");
        InputStream in = client.socket().getInputStream();
        int count = 0;
        for (int i = 0; i < 40; i++) {
            count += in.readNBytes(16 * 1024).length;
            Thread.sleep(40);
        }
        assertThat(count + in.readNBytes(Servers.LARGE - count).length).isEqualTo(Servers.LARGE);
    }

    @Test
    void aReaderThatStopsIsCut() throws IOException {
        Http1Server server = servers.start(builder.requestTimeout(Duration.ofMillis(200)));
        try (Wire client = Wire.to(server).send(get("/large"))) {
            client.readThrough("\r\n\r\n");
            eventually(() -> server.activeConnections() == 0);
        }
    }

    @Test
    void aStaleSocketFileIsReplacedAndOursIsRemoved() throws IOException {
        Path socket = directory.resolve("http.sock");
        try (ServerSocketChannel crashed = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            crashed.bind(UnixDomainSocketAddress.of(socket));
        }
        assertThat(socket).exists();

        Http1Server server = servers.start(builder.unixSocket(socket));
        assertThat(fetch(socket)).endsWith("hello");
        assertThat(server.url()).hasToString("unix:" + socket);
        server.close();

        assertThat(socket).doesNotExist();
    }

    @Test
    void aLiveSocketIsLeftAlone() throws IOException {
        Path socket = directory.resolve("http.sock");
        servers.start(builder.unixSocket(socket));
        assertThatIOException().isThrownBy(builder::start).withMessageContainingAll(socket.toString(), "in use");
        assertThat(fetch(socket)).endsWith("hello");
    }

    @Test
    void anyOtherFileIsLeftAlone() throws IOException {
        Path file = Files.writeString(directory.resolve("notes"), "precious");
        Path link = Files.createSymbolicLink(directory.resolve("link"), directory.resolve("nowhere"));
        for (Path path : List.of(file, link, Files.createDirectory(directory.resolve("empty")))) {
            assertThatIOException().isThrownBy(builder.unixSocket(path)::start).withMessageContaining("not a socket");
        }
        assertThat(file).hasContent("precious");
        assertThat(link).isSymbolicLink();
    }

    @Test
    void aClientThatLeavesAQuietEventStreamIsNoticed() throws IOException {
        Http1Server server = servers.start(builder);
        try (Wire client = Wire.to(server).send(get("/events"))) {
            client.readThrough("first\n\n\r\n");
        }
        eventually(() -> server.activeConnections() == 0);
    }

    @Test
    void anImpossiblePathIsExplained() {
        assertThatIOException()
                .isThrownBy(builder.unixSocket(directory.resolve("x".repeat(120)))::start)
                .withMessageContaining("longer than");
        assertThatIOException()
                .isThrownBy(builder.unixSocket(directory.resolve("missing/http.sock"))::start)
                .withMessageContaining("no directory");
    }

    private static String fetch(Path socket) throws IOException {
        try (SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            client.write(ByteBuffer.wrap(Bytes.of(get("/", "Connection: close"))));
            return Bytes.text(Channels.newInputStream(client).readAllBytes());
        }
    }
}
