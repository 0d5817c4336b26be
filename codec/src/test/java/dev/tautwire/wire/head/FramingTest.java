package dev.tautwire.wire.head;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FramingTest {
    private static String lines(String shorthand) {
        return shorthand
                        .replace("CL", "Content-Length")
                        .replace("TE", "Transfer-Encoding")
                        .replace("&", "\r\n") + "\r\n\r\n";
    }

    private static String outcome(StartLineParser parser, String head) {
        return parser.parse(ByteBuffer.wrap(Bytes.of(head))) == HeadParser.ERROR
                ? parser.error().kind().name()
                : Long.toString(parser.head().bodyLength());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "A: b|0",
                "CL: 007|7",
                "CL: 9223372036854775807|9223372036854775807",
                "CL: 9223372036854775808|INVALID_CONTENT_LENGTH",
                "CL: 18446744073709551617|INVALID_CONTENT_LENGTH",
                "CL:|INVALID_CONTENT_LENGTH",
                "CL: +1|INVALID_CONTENT_LENGTH",
                "CL: -1|INVALID_CONTENT_LENGTH",
                "CL: 0x1|INVALID_CONTENT_LENGTH",
                "CL: 1 1|INVALID_CONTENT_LENGTH",
                "CL: 1,|INVALID_CONTENT_LENGTH",
                "CL: 1, 1|REPEATED_CONTENT_LENGTH",
                "CL: 1&CL: 2|REPEATED_CONTENT_LENGTH",
                "TE: ChunKed|-1",
                "TE: ,chunked,|-1",
                "TE:|INVALID_TRANSFER_ENCODING",
                "TE: identity|INVALID_TRANSFER_ENCODING",
                "TE: xchunked|INVALID_TRANSFER_ENCODING",
                "TE: chunked;a=b|INVALID_TRANSFER_ENCODING",
                "TE: \"chunked\"|INVALID_TRANSFER_ENCODING",
                "TE: chunked&TE: chunked|INVALID_TRANSFER_ENCODING",
                "TE: chunked, gzip|INVALID_TRANSFER_ENCODING",
                "TE: a;b=\", chunked|INVALID_TRANSFER_ENCODING",
                "TE: gzip&TE: chunked|UNSUPPORTED_TRANSFER_CODING",
                "TE: chunked&CL: 0|AMBIGUOUS_FRAMING",
                "CL: 1&TE:|AMBIGUOUS_FRAMING"
            })
    void request(String fields, String expected) {
        assertThat(outcome(new RequestParser(), "POST / HTTP/1.1\r\nHost: a\r\n" + lines(fields)))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "POST / HTTP/1.0, TE: chunked, INVALID_TRANSFER_ENCODING",
        "CONNECT a:1 HTTP/1.1, CL: 1, UNEXPECTED_BODY",
        "CONNECT a:1 HTTP/1.1, TE: chunked, UNEXPECTED_BODY",
        "CONNECT a:1 HTTP/1.1, CL: 0, 0",
        "GET / HTTP/1.1, CL: 1, 1"
    })
    void methodAndVersion(String line, String fields, String expected) {
        assertThat(outcome(new RequestParser(), line + "\r\nHost: a\r\n" + lines(fields)))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "GET, 200, A: b, -2",
        "GET, 200, CL: 5, 5",
        "GET, 205, TE: chunked, -1",
        "HEAD, 200, CL: 5, 0",
        "GET, 103, CL: 5, 0",
        "GET, 101, CL: 5, 0",
        "GET, 204, CL: 5, 0",
        "GET, 304, TE: chunked, 0",
        "CONNECT, 299, TE: chunked, 0",
        "CONNECT, 407, CL: 5, 5",
        "GET, 200, CL: 1&CL: 2, REPEATED_CONTENT_LENGTH"
    })
    void response(String method, int status, String fields, String expected) {
        ResponseParser parser = new ResponseParser();
        parser.respondingTo(method);

        assertThat(outcome(parser, "HTTP/1.1 " + status + " \r\n" + lines(fields)))
                .isEqualTo(expected);
    }

    @Test
    void codingsAreWalkedFromLastToFirstAcrossLines() {
        ResponseParser parser = new ResponseParser();
        outcome(
                parser,
                "HTTP/1.1 304 \r\n" + lines("TE: a b,x-gzip , br;q=\"1\"&A: b&TE:&TE: ,Deflate,,compress,chunked"));
        Fields fields = parser.head().fields();
        List<String> walked = new ArrayList<>();
        TransferCodings codings = new TransferCodings();
        for (codings.reset(fields); codings.previous(); ) {
            walked.add(codings.coding() + " "
                    + Bytes.text(Arrays.copyOfRange(fields.array(), codings.start(), codings.end())));
        }

        assertThat(walked)
                .containsExactly(
                        "CHUNKED chunked",
                        "COMPRESS compress",
                        "DEFLATE Deflate",
                        "OTHER br;q=\"1\"",
                        "GZIP x-gzip",
                        "MALFORMED a b");
        assertThat(new TransferCodings().previous()).isFalse();
    }
}
