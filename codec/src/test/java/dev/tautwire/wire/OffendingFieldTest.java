package dev.tautwire.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.tautwire.connection.Connection;
import dev.tautwire.connection.Event;
import dev.tautwire.connection.State;
import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.Split;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.KnownField;
import dev.tautwire.wire.message.Headers;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An error names its field, and quotes no value. In the inputs, ~ is CRLF, $ is LF, % is CR and ^ is a control byte. */
class OffendingFieldTest {
    private static final Http1Config SMALL =
            Http1Config.builder().maxFieldSectionSize(40).maxFieldCount(3).build();
    private static final String REQUEST = "POST / HTTP/1.1~";
    private static final String RESPONSE = "HTTP/1.1 200 OK~";
    private static final String LAST_CHUNK = "Transfer-Encoding: chunked~Host: a~~0~";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            A: 1~X-Device: secret^~                          | INVALID_FIELD_VALUE | X-Device
            A: 1~X-Device : secret~                          | INVALID_FIELD_NAME  | X-Device
            A: 1~X-Device: secret$B: 2~                      | INVALID_LINE_ENDING | X-Device
            A: 1~X-Device: secret%B: 2~                      | INVALID_LINE_ENDING | X-Device
            X-Device: 1~ secret: 2~                          | FOLDED_LINE         | X-Device
            X-Device: 1~ secret: ^~                          | INVALID_FIELD_VALUE | X-Device
            ' X-Device: secret~'                             | FOLDED_LINE         | X-Device
            A: 1~Cookie: secret-secret-secret-secret-secret~ | FIELDS_TOO_LARGE    | Cookie
            A: 1~B: 2~C: 3~D: secret~                        | TOO_MANY_FIELDS     | D
            A: secret-secret-secret-secret-secret~Cookie: 1~ | FIELDS_TOO_LARGE    |
            A: 1~secret~                                     | INVALID_FIELD_NAME  |
            A: 1~secret word: 2~                             | INVALID_FIELD_NAME  |
            A: 1~secret^: 2~                                 | INVALID_FIELD_VALUE |
            A: 1~: secret~                                   | INVALID_FIELD_NAME  |
            A: 1~$                                           | INVALID_LINE_ENDING |
            """)
    void inHeadsAndTrailersOfBothDirections(String lines, Violation kind, String name) {
        Http1Config strict = SMALL.toBuilder().responseLeniencies(Set.of()).build();
        for (String before : new String[] {"", LAST_CHUNK}) {
            assertNamed(Role.SERVER, strict, REQUEST + before + lines + "~", kind, name);
            assertNamed(Role.CLIENT, strict, RESPONSE + before + lines + "~", kind, name);
        }
    }

    @Test
    void aLineThatContinuesASkippedOneHasNoName() {
        Http1Config skipping = SMALL.toBuilder()
                .requestLeniencies(Leniency.SKIP_INVALID_FIELD_LINES)
                .build();

        assertNamed(Role.SERVER, skipping, REQUEST + "A: 1~bad~ secret: \0", Violation.INVALID_FIELD_VALUE, null);
        assertNamed(Role.SERVER, skipping, REQUEST + "bad~ secret: \0", Violation.INVALID_FIELD_VALUE, null);
    }

    @Test
    void aLongNameIsCut() {
        String head = REQUEST + "n".repeat(100) + ": ^";

        assertNamed(Role.SERVER, Http1Config.defaults(), head, Violation.INVALID_FIELD_VALUE, "n".repeat(64));
    }

    @Test
    void theWriterNamesTheFieldOfABadValue() {
        HeadWriter writer = new HeadWriter();

        assertThat(refused(() -> writer.startResponse(200).field("A", "1").field("X-Device", "secret\r\nB: 2")))
                .hasMessage("invalid field value (field X-Device)");
        assertThat(refused(() -> writer.startTrailers().field("Sum", "\0")).fieldName())
                .isEqualTo("Sum");
        assertThat(refused(() -> writer.startResponse(200).name(KnownField.AGE).value(-1))
                        .fieldName())
                .isEqualTo("age");
        assertThat(refused(() -> Headers.of("X-Device", "\n")).fieldName()).isEqualTo("X-Device");
        assertThat(refused(() -> writer.startResponse(200).field("a b", "c")).fieldName())
                .isNull();
    }

    private static LocalProtocolException refused(Runnable write) {
        return catchThrowableOfType(LocalProtocolException.class, write::run);
    }

    private static void assertNamed(Role receiver, Http1Config config, String input, Violation kind, String name) {
        String wire =
                input.replace("~", "\r\n").replace('$', '\n').replace('%', '\r').replace('^', '\1');
        for (Split split : Split.of(Bytes.of(wire))) {
            Connection connection = new Connection(receiver, config);
            if (receiver == Role.CLIENT) {
                connection.send(new Event.Request("GET", "/", Headers.of("Host", "a")));
            }
            RemoteProtocolException fault =
                    catchThrowableOfType(RemoteProtocolException.class, () -> receive(connection, split));

            assertThat(fault).as("%s %s", input, split).hasMessageNotContaining("secret");
            assertThat(fault.kind()).as("%s %s", input, split).isEqualTo(kind);
            assertThat(fault.fieldName()).as("%s %s", input, split).isEqualTo(name);
        }
    }

    private static void receive(Connection connection, Split split) {
        for (byte[] read : split.reads()) {
            connection.receiveData(read, 0, read.length);
            while (!(connection.nextEvent() instanceof Event.NeedData)) {
                assertThat(connection.theirState()).isNotEqualTo(State.DONE);
            }
        }
    }
}
