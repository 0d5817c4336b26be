package dev.tautwire.connection.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Reading;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutgoingHeadsTest {
    private static final Policy POLICY = Policy.of(Http1Config.defaults(), Policy.Shape.SERVER_CODEC);

    private final BodyEncoder body = new BodyEncoder();

    private static String shorthand(Head head) {
        return String.join(" ", Reading.lines(head.fields()))
                .replace("content-length", "CL")
                .replace("transfer-encoding", "TE");
    }

    @ParameterizedTest
    @CsvSource({
        "GET, 0, ''",
        "POST, 0, CL=0",
        "GET, 3, CL=3",
        "PUT, -1, TE=chunked",
        "PUT CL=3, -1, CL=3",
        "PUT TE=chunked CL=3, 3, TE=chunked"
    })
    void request(String request, long length, String fields) {
        HeadWriter writer = ExchangeTest.start(request);
        OutgoingHeads.completeRequest(new Exchange(Role.CLIENT), writer, body, length);

        assertThat(shorthand(writer.request())).isEqualTo(fields);
        assertThat(body.isChunked()).isEqualTo(fields.contains("TE"));
    }

    @ParameterizedTest
    @CsvSource({
        "GET, 200, 3, CL=3, true",
        "GET, 200, -1, TE=chunked, true",
        "GET, 200 connection=close, -1, connection=close, true",
        "GET 1.0, 200 TE=chunked, -1, connection=close, true",
        "GET 1.0 Connection=keep-alive, 200, 3, CL=3 connection=keep-alive, true",
        "GET Connection=close, 200 connection=keep-alive, 0, CL=0 connection=close, true",
        "HEAD, 200, 0, '', false",
        "HEAD, 200, 3, CL=3, false",
        "HEAD, 200 CL=9, 0, CL=9, false",
        "GET, 204 CL=3, 3, '', false",
        "GET, 205 TE=chunked, -1, CL=0, false",
        "GET, 304, 0, '', false",
        "GET, 103 CL=0, 0, '', false",
        "CONNECT, 200 TE=chunked, -1, '', false",
        "PUT CL=1 Expect=100-continue, 417, 0, CL=0 connection=close, true",
        "idle, 408, 0, CL=0 connection=close, true"
    })
    void response(String request, String response, long length, String fields, boolean hasBody) {
        HeadWriter writer = ExchangeTest.start(response);

        assertThat(OutgoingHeads.completeResponse(
                        ExchangeTest.after(Role.SERVER, request), writer, body, length, POLICY))
                .isEqualTo(hasBody);
        assertThat(shorthand(writer.response())).isEqualTo(fields);
    }

    @ParameterizedTest
    @CsvSource({
        "GET, 200 CL=2, 3, BODY_LONGER_THAN_DECLARED",
        "GET, 200 CL=2, 1, INCOMPLETE_BODY",
        "GET 1.0, 200 TE=gzip, -1, INVALID_TRANSFER_ENCODING",
        "GET, 101, 0, UNREQUESTED_SWITCH"
    })
    void aRefusedResponseLeavesTheExchangeAlone(String request, String response, long length, Violation kind) {
        Exchange exchange = ExchangeTest.after(Role.SERVER, request);

        assertThatThrownBy(() ->
                        OutgoingHeads.completeResponse(exchange, ExchangeTest.start(response), body, length, POLICY))
                .hasFieldOrPropertyWithValue("kind", kind);
        assertThat(exchange).usingRecursiveComparison().isEqualTo(ExchangeTest.after(Role.SERVER, request));
    }

    @ParameterizedTest
    @CsvSource({"200, true, true", "200, false, false", "100, true, false"})
    void onlyAFinalResponseGainsADate(String response, boolean dateField, boolean dated) {
        HeadWriter writer = ExchangeTest.start(response);
        OutgoingHeads.completeResponse(
                ExchangeTest.after(Role.SERVER, "GET"),
                writer,
                body,
                0,
                Policy.of(Http1Config.builder().dateField(dateField).build(), Policy.Shape.SERVER_CODEC));

        assertThat(writer.response().fields().contains(KnownField.DATE)).isEqualTo(dated);
    }
}
