package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.full;
import static dev.tautwire.netty.Messages.get;
import static dev.tautwire.netty.Messages.head;
import static dev.tautwire.netty.Messages.last;
import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.piece;
import static dev.tautwire.netty.Messages.request;
import static dev.tautwire.netty.Messages.statuses;
import static io.netty.handler.codec.http.LastHttpContent.EMPTY_LAST_CONTENT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import io.netty.channel.ChannelFuture;
import io.netty.channel.DefaultFileRegion;
import io.netty.channel.FileRegion;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BodilessResponseTest {
    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer().start(new Http1ServerCodec());

    @ParameterizedTest
    @CsvSource({
        "GET, 204, content-length, 2, ''",
        "GET, 204, transfer-encoding, chunked, ''",
        "GET, 205, content-length, 2, content-length: 0",
        "GET, 205, transfer-encoding, chunked, content-length: 0",
        "GET, 304, content-length, 99, content-length: 99",
        "GET, 304, transfer-encoding, chunked, transfer-encoding: chunked",
        "GET, 304, etag, x, etag: x",
        "HEAD, 200, content-length, 99, content-length: 99",
        "HEAD, 200, transfer-encoding, chunked, transfer-encoding: chunked",
        "HEAD, 204, content-length, 2, ''"
    })
    void theBodyIsDropped(String method, int status, String name, String value, String fieldSent) {
        String expected = "HTTP/1.1 " + HttpResponseStatus.valueOf(status) + "\r\n"
                + (fieldSent.isEmpty() ? "" : fieldSent + "\r\n") + "\r\n";
        FullHttpResponse whole = full(status, "no", name, value);
        server.receive(request(method + " /").repeat(2));

        List<ChannelFuture> writes = Stream.of(
                        whole, head(status, name, value), piece("n"), Bytes.buffer("o"), last("!"))
                .map(server::write)
                .toList();

        assertThat(writes).allMatch(ChannelFuture::isSuccess);
        assertThat(server.sent()).isEqualToIgnoringCase(expected.repeat(2));
        assertThat(whole.headers().entries()).map(Object::toString).containsExactly(name + "=" + value);
        assertThat(server.isOpen()).isTrue();
    }

    @Test
    void aReplyToHeadGainsTheLengthOfTheBodyItDrops() {
        server.receive(request("HEAD /"));

        server.write(full(200, "four"));

        assertThat(server.sent()).isEqualToIgnoringCase("HTTP/1.1 200 OK\r\ncontent-length: 4\r\n\r\n");
    }

    @Test
    void anEmptyReplyToHeadGainsNoLength() {
        server.receive(request("HEAD /"));

        server.write(full(200, ""));

        assertThat(server.sent()).isEqualTo("HTTP/1.1 200 OK\r\n\r\n");
        assertThat(server.isOpen()).isTrue();
    }

    @Test
    void aDroppedFileRegionIsReleased(@TempDir Path directory) throws IOException {
        FileRegion region = new DefaultFileRegion(
                Files.writeString(directory.resolve("body"), "ok").toFile(), 0, 2);
        server.receive(request("HEAD /"));

        assertThat(server.write(head(200, "content-length", "2"), region).isSuccess())
                .isTrue();

        assertThat(server.sent()).endsWith("\r\n\r\n");
        assertThat(region.refCnt()).isZero();
    }

    @Test
    void interimResponsesDoNotAnswerTheRequest() {
        server.receive(request("HEAD /a") + get("/b"));

        server.write(full(102, "no", "content-length", "2"), head(103, "link", "</a>"), EMPTY_LAST_CONTENT);
        assertThat(server.app.targets()).containsExactly("/a");
        server.write(ok("dropped"));

        assertThat(server.sent())
                .startsWith("HTTP/1.1 102 Processing\r\n\r\nHTTP/1.1 103 ")
                .endsWith("\r\nlink: </a>\r\n\r\nHTTP/1.1 200 OK\r\ncontent-length: 7\r\n\r\n");
        assertThat(server.app.targets()).containsExactly("/a", "/b");
    }

    @Test
    void http10GetsNoInterimResponse() {
        server.receive("GET / HTTP/1.0\r\n\r\n");

        assertThat(server.write(full(103, "")).isSuccess()).isTrue();
        server.write(ok(""));

        assertThat(statuses(server.sent())).containsExactly(200);
    }
}
