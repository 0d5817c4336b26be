package dev.tautwire.wire.message;

import static dev.tautwire.testing.Faults.assertLocal;
import static dev.tautwire.testing.Faults.assertRemote;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.message.MessageDecoder.Dechunked;
import dev.tautwire.wire.message.MessageDecoder.Decoded;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WholeMessageTest {
    private static final String HEAD = "PUT /a HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n";
    private static final String CHUNKS = "2;x\r\nab\r\nA\r\n0123456789\r\n0\r\nSum: 1\r\n\r\n";
    private static final Headers SUM = Headers.of("Sum", "1");

    private final MessageDecoder decoder = new MessageDecoder();

    @Test
    void aRequestIsDecodedFromThePositionOfAnyBuffer() {
        byte[] bytes = Bytes.of("<<" + HEAD + CHUNKS + "GET");
        Headers headers = Headers.of("Host", "a", "Transfer-Encoding", "chunked");
        for (ByteBuffer buffer : List.of(
                ByteBuffer.wrap(bytes).position(2),
                ByteBuffer.wrap(bytes).position(1).slice().position(1),
                ByteBuffer.wrap(bytes).position(2).asReadOnlyBuffer(),
                ByteBuffer.allocateDirect(bytes.length).put(bytes).position(2))) {
            assertThat(decoder.decodeRequest(buffer))
                    .isEqualTo(new Decoded<>(
                            new Message.Request("PUT", "/a", Version.HTTP_1_1, headers, Body.of("ab0123456789"), SUM),
                            HEAD.length() + CHUNKS.length()));
            assertThat(buffer.remaining()).isEqualTo(bytes.length - 2);
        }
    }

    @Test
    void everyPrefixIsAnIncompleteHeadOrAnIncompleteBody() {
        for (String whole : List.of(HEAD + CHUNKS, "PUT / HTTP/1.0\r\nContent-Length: 2\r\n\r\nok")) {
            for (int length = 0; length < whole.length(); length++) {
                String prefix = whole.substring(0, length);
                assertRemote(
                        prefix.contains("\r\n\r\n") ? Violation.INCOMPLETE_BODY : Violation.INCOMPLETE_HEAD,
                        () -> decoder.decodeRequest(buffer(prefix)));
            }
        }
    }

    @Test
    void badChunksAreNotMistakenForMissingOnesAndAClaimedSizeAllocatesNothing() {
        assertRemote(Violation.INVALID_CHUNK_SIZE, () -> decoder.decodeRequest(buffer(HEAD + "x")));
        assertRemote(Violation.INVALID_CHUNK_END, () -> decoder.decodeRequest(buffer(HEAD + "1\r\nab")));
        assertRemote(Violation.INCOMPLETE_BODY, () -> decoder.decodeRequest(buffer(HEAD + "7fffffffffff\r\na")));
    }

    @Test
    void aResponseIsFramedByItsRequest() {
        String sized = "HTTP/1.1 200 Fine\r\nContent-Length: 2\r\n\r\n";

        assertThat(decoder.decodeResponse(buffer(sized + "okay"), "GET").length())
                .isEqualTo(sized.length() + 2);
        assertThat(decoder.decodeResponse(buffer(sized + "okay"), "HEAD").length())
                .isEqualTo(sized.length());
        assertThat(decoder.decodeResponse(buffer("HTTP/1.0 200 Fine\r\n\r\nokay"), "GET")
                        .message())
                .isEqualTo(new Message.Response(
                        200, "Fine", Version.HTTP_1_0, Headers.EMPTY, Body.of("okay"), Headers.EMPTY));
    }

    @ParameterizedTest
    @ValueSource(strings = {"HTTP/1", "HTTP/2", "HTTP/3"})
    void aBatchPartMayHaveAnyVersionLabel(String label) {
        MessageDecoder parts = new MessageDecoder(Http1Config.builder()
                .validateHost(false)
                .requestLeniencies(Leniency.ANY_VERSION_LABEL)
                .responseLeniencies(Leniency.ANY_VERSION_LABEL)
                .build());
        ByteBuffer request = buffer("GET / " + label + "\r\n\r\n");
        ByteBuffer response = buffer(label + " 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n" + CHUNKS);

        assertThat(parts.decodeRequest(request).message().version()).isEqualTo(Version.HTTP_1_1);
        assertThat(parts.decodeResponse(response, "GET").message().trailers()).isEqualTo(SUM);
        assertRemote(Violation.INVALID_VERSION, () -> decoder.decodeRequest(request));
        assertRemote(Violation.INVALID_VERSION, () -> decoder.decodeResponse(response, "GET"));
    }

    @Test
    void chunksAreDecodedInPlace() {
        byte[] bytes = Bytes.of("<<" + CHUNKS + ">>");

        assertThat(decoder.decodeChunkedInPlace(bytes, 2, bytes.length, Role.CLIENT))
                .isEqualTo(new Dechunked(12, CHUNKS.length(), SUM));
        assertThat(Bytes.text(bytes)).startsWith("<<ab0123456789").endsWith(">>");
    }

    @Test
    void incompleteChunksAreLeftAsTheyWere() {
        byte[] bytes = Bytes.of(CHUNKS);

        assertRemote(
                Violation.INCOMPLETE_BODY, () -> decoder.decodeChunkedInPlace(bytes, 0, bytes.length - 1, Role.CLIENT));
        assertThat(Bytes.text(bytes)).isEqualTo(CHUNKS);
    }

    @Test
    void aMessageGainsALengthOrForTrailersChunks() {
        assertThat(Bytes.text(
                        MessageEncoder.encode(new Message.Request("PUT", "/", Headers.of("Host", "a"), Body.of("ok")))))
                .isEqualTo("PUT / HTTP/1.1\r\nHost: a\r\ncontent-length: 2\r\n\r\nok");
        assertThat(Bytes.text(MessageEncoder.encode(
                        new Message.Response(200, "", Version.HTTP_1_1, Headers.EMPTY, Body.of("ok"), SUM))))
                .isEqualTo("HTTP/1.1 200 \r\ntransfer-encoding: chunked\r\n\r\n2\r\nok\r\n0\r\nSum: 1\r\n\r\n");
    }

    @Test
    void whatIsDecodedCanBeEncodedAgain() {
        Message.Request request = decoder.decodeRequest(buffer(HEAD + CHUNKS)).message();
        Message folded = decoder.decodeResponse(buffer("HTTP/1.1 304 X\nA : b\n c\n\n"), "GET")
                .message();

        assertThat(decoder.decodeRequest(ByteBuffer.wrap(MessageEncoder.encode(request)))
                        .message())
                .isEqualTo(request);
        assertThat(Bytes.text(MessageEncoder.encode(folded))).isEqualTo("HTTP/1.1 304 X\r\nA: b c\r\n\r\n");
    }

    @Test
    void aBufferGetsTheWholeMessageOrNothing() {
        Message.Response response = new Message.Response(200, Headers.EMPTY, Body.of("ok"));
        String head = "HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\n";
        ByteBuffer target = ByteBuffer.allocate(head.length());

        assertThatThrownBy(() -> MessageEncoder.encode(response, target)).isInstanceOf(BufferOverflowException.class);
        assertThat(target.position()).isZero();
        assertThat(MessageEncoder.encode(response, "HEAD", target)).isEqualTo(head.length());
        assertThat(target.array())
                .isEqualTo(MessageEncoder.encode(response, "HEAD"))
                .isEqualTo(Bytes.of(head));
    }

    @Test
    void aBodyThatContradictsItsHeadIsRefused() {
        Headers one = Headers.of("Content-Length", "1");

        assertLocal(
                Violation.BODY_LONGER_THAN_DECLARED,
                () -> MessageEncoder.encode(new Message.Response(200, one, Body.of("ok"))));
        assertLocal(Violation.INCOMPLETE_BODY, () -> MessageEncoder.encode(new Message.Response(200, one, Body.EMPTY)));
        assertLocal(
                Violation.UNEXPECTED_BODY,
                () -> MessageEncoder.encode(new Message.Response(204, Headers.EMPTY, Body.of("a"))));
        assertLocal(
                Violation.INVALID_TRANSFER_ENCODING,
                () -> MessageEncoder.encode(new Message.Response(200, "", Version.HTTP_1_1, one, Body.of("a"), SUM)));
    }

    private static ByteBuffer buffer(String text) {
        return ByteBuffer.wrap(Bytes.of(text));
    }
}
