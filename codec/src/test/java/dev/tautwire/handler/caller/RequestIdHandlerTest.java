package dev.tautwire.handler.caller;

import static dev.tautwire.handler.internal.FakeConnection.CHUNKED_POST;
import static dev.tautwire.handler.internal.FakeConnection.MALFORMED;
import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.fieldValues;
import static dev.tautwire.handler.internal.FakeConnection.full;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static dev.tautwire.handler.internal.FakeConnection.head;
import static dev.tautwire.handler.internal.FakeConnection.invalid;
import static dev.tautwire.handler.internal.FakeConnection.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.internal.FakeConnection;
import dev.tautwire.testing.Bytes;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.ReadOnlyHttpHeaders;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RequestIdHandlerTest {
    private static final String GENERATED = "[0-9a-f]{32}";
    private static final TrustedProxies PROXIES = TrustedProxies.of("10.0.0.0/8");

    @AutoClose
    private final FakeConnection connection = new FakeConnection("10.0.0.1", codec(), new RequestIdHandler(PROXIES));

    @Test
    void eachPipelinedResponseHasTheIdOfItsRequest() {
        connection.receive(get("/1") + get("/2") + get("/3"));
        connection.write(full(103, ""), head(102), LastHttpContent.EMPTY_LAST_CONTENT, head(200));
        connection.write(full(200, "a head out of place"), LastHttpContent.EMPTY_LAST_CONTENT);
        connection.write(full(404, ""), full(200, "c"));

        assertThat(requestIds()).hasSize(3).doesNotHaveDuplicates().allMatch(id -> id.matches(GENERATED));
        assertThat(sentIds()).isEqualTo(requestIds());
    }

    @Test
    void everyDigitVaries() {
        List<String> ids = Stream.generate(() -> RequestId.generate().toString())
                .limit(2000)
                .toList();
        assertThat(ids)
                .doesNotHaveDuplicates()
                .noneMatch(id -> id.substring(0, 16).equals(id.substring(16)));
        IntStream.range(0, 32)
                .forEach(i -> assertThat(ids.stream().map(id -> id.charAt(i)).distinct())
                        .hasSize(16));
    }

    @ParameterizedTest
    @ValueSource(strings = {"7", "f81d4fae-7dec-11d0-a765-00a0c91e6bf6", "7F000001:8296_7F00001E:1F90", "q+/Z9w=="})
    void keepsATrustedPeersId(String id) {
        connection.receive(get("/", "X-Request-ID: " + id));
        connection.write(full(200, ""));
        assertThat(requestIds()).containsExactly(id).isEqualTo(sentIds());
    }

    static List<String> malformed() {
        return List.of("", "a b", "a,b", "\"a\"", "café", "a".repeat(129), "a\r\nX-Request-ID: b");
    }

    @ParameterizedTest
    @MethodSource("malformed")
    void replacesAMalformedId(String id) {
        connection.receive(get("/", "X-Request-ID: " + id));
        assertThat(connection.requests.get(0).headers().getAll(RequestId.FIELD))
                .singleElement()
                .asString()
                .matches(GENERATED);
    }

    @Test
    void replacesAnUntrustedPeersId() {
        try (var stranger = new FakeConnection("192.0.2.6", codec(), new RequestIdHandler(PROXIES))) {
            stranger.receive(get("/", "X-Request-ID: theirs"));
            assertThat(RequestId.of(stranger.requests.get(0))).matches(GENERATED);
        }
    }

    @Test
    void aRefusedHeadGetsAnIdOfItsOwn() {
        connection.receive(get("/") + MALFORMED);
        connection.write(full(200, ""));
        assertThat(sentIds())
                .hasSize(2)
                .startsWith(requestIds().get(0))
                .doesNotHaveDuplicates()
                .allMatch(id -> id.matches(GENERATED));
    }

    @Test
    void aRefusedBodyKeepsTheIdOfItsHead() {
        connection.receive(get("/") + CHUNKED_POST + "zz\r\n");
        connection.write(full(200, ""));
        assertThat(sentIds()).hasSize(2).isEqualTo(requestIds());
    }

    @Test
    void the500ThatReplacesAnInvalidResponseKeepsItsId() {
        connection.receive(get("/1") + get("/2"));
        connection.write(invalid());
        String output = connection.sent();
        assertThat(statuses(output)).containsExactly("500");
        assertThat(fieldValues("x-request-id", output))
                .containsExactly(requestIds().get(0));
    }

    @Test
    void aSwitchOfProtocolHasTheId() {
        connection.receive(get("/", "Connection: upgrade", "Upgrade: other"));
        connection.write(full(101, ""), Bytes.buffer("raw"));
        String output = connection.sent();
        assertThat(fieldValues("x-request-id", output)).isEqualTo(requestIds());
        assertThat(output).endsWith("\r\n\r\nraw");
    }

    @Test
    void copesWithReusedAndReadOnlyFields() {
        HttpResponse reused = head(204);
        HttpHeaders readOnly = new ReadOnlyHttpHeaders(true, "x-kept", "yes");
        connection.receive(get("/").repeat(4));
        connection.write(reused, LastHttpContent.EMPTY_LAST_CONTENT, reused, LastHttpContent.EMPTY_LAST_CONTENT);
        connection.write(new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.OK,
                Bytes.buffer("body"),
                readOnly,
                EmptyHttpHeaders.INSTANCE));
        connection.write(
                new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, EmptyHttpHeaders.INSTANCE));

        String output = connection.sent();
        assertThat(fieldValues("x-request-id", output)).isEqualTo(requestIds());
        assertThat(output).contains("x-kept: yes", "\r\n\r\nbody");
    }

    private List<String> requestIds() {
        return connection.requests.stream().map(RequestId::of).toList();
    }

    private List<String> sentIds() {
        return fieldValues("x-request-id", connection.sent());
    }
}
