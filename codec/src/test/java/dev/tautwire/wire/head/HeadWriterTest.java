package dev.tautwire.wire.head;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Violation;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeadWriterTest {
    private final HeadWriter writer = new HeadWriter();

    private String finish() {
        writer.finish();
        return Bytes.text(writer.toByteArray());
    }

    private static void assertRefused(Violation kind, Runnable action) {
        assertThatThrownBy(action::run)
                .isInstanceOf(LocalProtocolException.class)
                .hasFieldOrPropertyWithValue("kind", kind);
    }

    @Test
    void writesStartLinesAndFields() {
        writer.startRequest("PUT", "/a", 0).field("A", "b".repeat(2000)).field("Content-Length", Long.MAX_VALUE);
        assertThat(finish())
                .isEqualTo("PUT /a HTTP/1.0\r\nA: " + "b".repeat(2000)
                        + "\r\nContent-Length: 9223372036854775807\r\n\r\n");
        writer.startResponse(200, "Fine", 0).name(Bytes.of("xAx"), 1, 2).value(Bytes.of("xbx"), 1, 2);
        assertThat(finish()).isEqualTo("HTTP/1.0 200 Fine\r\nA: b\r\n\r\n");
        writer.startResponse(404);
        assertThat(finish()).isEqualTo("HTTP/1.1 404 Not Found\r\n\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a\rb", "a\nb", "a\r\n b", "a\0", "\177"})
    void controlBytesAreRefusedEverywhere(String text) {
        assertRefused(Violation.INVALID_METHOD, () -> writer.startRequest(text, "/", 1));
        assertRefused(Violation.INVALID_TARGET, () -> writer.startRequest("GET", "/" + text, 1));
        assertRefused(Violation.INVALID_STATUS, () -> writer.startResponse(200, text, 1));
        assertRefused(
                Violation.INVALID_FIELD_NAME, () -> writer.startResponse(200).field(text, "b"));
        assertRefused(
                Violation.INVALID_FIELD_VALUE, () -> writer.startTrailers().field("A", text));
        assertThatIllegalStateException().isThrownBy(writer::finish);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a b", "a:", "\u0141"})
    void whatIsNotATokenIsNoMethodNameOrTarget(String text) {
        assertRefused(Violation.INVALID_METHOD, () -> writer.startRequest(text, "/", 1));
        assertRefused(Violation.INVALID_TARGET, () -> writer.startRequest("GET", text, 1));
        assertRefused(
                Violation.INVALID_FIELD_NAME, () -> writer.startResponse(200).field(text, "b"));
    }

    @Test
    void refusesWhatTheParserWould() {
        assertRefused(Violation.INVALID_STATUS, () -> writer.startResponse(99));
        assertRefused(Violation.INVALID_STATUS, () -> writer.startResponse(1000));
        assertRefused(Violation.UNSUPPORTED_VERSION, () -> writer.startRequest("GET", "/", 2));
        assertRefused(
                Violation.MISSING_HOST, () -> writer.startRequest("GET", "/", 1).requireHost());
        assertRefused(
                Violation.INVALID_CONTENT_LENGTH,
                () -> writer.startResponse(200).field("Content-Length", "x").finish());
        assertRefused(
                Violation.REPEATED_CONTENT_LENGTH,
                () -> writer.startResponse(200).field("Content-Length", "1, 2").finish());
        assertRefused(
                Violation.INVALID_TRANSFER_ENCODING,
                () -> writer.startRequest("PUT", "/", 0)
                        .field("Transfer-Encoding", "chunked")
                        .finish());
    }

    @Test
    void aCharacterAboveLatin1NeverBecomesItsLowByte() {
        writer.startResponse(200, "\u010a", 1).field("A", "\u010d\u010a\u00e9").field("B", CharBuffer.wrap("\u0100"));

        assertThat(finish()).isEqualTo("HTTP/1.1 200 ?\r\nA: ??\u00e9\r\nB: ?\r\n\r\n");
        assertRefused(Violation.INVALID_TARGET, () -> writer.startRequest("GET", "/\u010a", 1));
        assertRefused(Violation.INVALID_TARGET, () -> writer.startRequest("GET", CharBuffer.wrap("/\u010a"), 1));
    }

    @ParameterizedTest
    @CsvSource({"GET, 200", "HEAD, 200", "GET, 304"})
    void aLengthIsNeverSentBesideACoding(String method, int status) {
        writer.startResponse(status, "", 1)
                .respondingTo(method)
                .field("Content-Length", 1)
                .field("Transfer-Encoding", "chunked");

        assertThat(finish()).isEqualTo("HTTP/1.1 " + status + " \r\nTransfer-Encoding: chunked\r\n\r\n");
    }

    @Test
    void equalLengthsCollapseAndRemovedFieldsLeaveNoGap() {
        writer.startResponse(200)
                .field("Via", "a")
                .field("Content-Length", "1, 1")
                .field("A", "")
                .field("via", "b");
        writer.field("content-length", 1).remove(KnownField.VIA).field("Via", "c");

        assertThat(finish()).isEqualTo("HTTP/1.1 200 OK\r\nContent-Length: 1\r\nA: \r\nVia: c\r\n\r\n");
    }

    @Test
    void trailersLoseFramingAndRoutingFields() {
        writer.startTrailers().field("Host", "a").field("A", "b").field("Content-Length", 1);

        assertThat(finish()).isEqualTo("A: b\r\n\r\n");
    }

    @Test
    void dateIsNowUnlessThereIsOne() {
        long before = Instant.now().getEpochSecond();
        String date = writer.startResponse(200).date().response().fields().get("Date");

        assertThat(date).matches("\\w{3}, \\d\\d \\w{3} \\d{4} \\d\\d:\\d\\d:\\d\\d GMT");
        assertThat(ZonedDateTime.parse(date, DateTimeFormatter.RFC_1123_DATE_TIME)
                        .toEpochSecond())
                .isBetween(before, Instant.now().getEpochSecond());
        assertThat(writer.startResponse(200)
                        .field("Date", "x")
                        .date()
                        .response()
                        .fields()
                        .getAll("date"))
                .containsExactly("x");
    }

    @Test
    void aCallersBufferGetsAllOrNothing() {
        int length = writer.startResponse(200).finish();
        ByteBuffer small = ByteBuffer.allocate(length - 1);
        ByteBuffer exact = ByteBuffer.allocate(length);

        assertThatThrownBy(() -> writer.writeTo(small)).isInstanceOf(BufferOverflowException.class);
        writer.writeTo(exact);
        assertThat(small.position()).isZero();
        assertThat(Bytes.text(exact.array())).isEqualTo("HTTP/1.1 200 OK\r\n\r\n");
    }
}
