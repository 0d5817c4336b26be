package dev.tautwire.wire.head;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Reading;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FieldsTest {
    private static Fields parse(byte[] head) {
        ResponseParser parser =
                new ResponseParser(Http1Config.builder().maxFieldCount(1000).build());
        assertThat(parser.parse(head, 0, head.length)).isEqualTo(head.length);
        return parser.head().fields();
    }

    private static byte[] head(String lines) {
        return Bytes.of("HTTP/1.1 200 OK\r\n" + lines + "\r\n");
    }

    @Test
    void keepsOrderCaseAndRepeatsAndLooksUpInAnyCase() {
        Fields fields = parse(head("vARY: \t a \t b\t\r\nX-a:\r\nVary:c:\u00e9\r\nx-A: 2\r\n"));

        assertThat(Reading.lines(fields)).containsExactly("vARY=a \t b", "X-a=", "Vary=c:\u00e9", "x-A=2");
        assertThat(fields.getAll("VARY")).containsExactly("a \t b", "c:\u00e9");
        assertThat(fields.getAll("X-A")).containsExactly("", "2");
        assertThat(fields.get("x")).isNull();
        assertThat(fields.get(KnownField.HOST)).isNull();
        assertThatThrownBy(() -> fields.value(4)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void usualSpellingsAreSharedAndAnyOtherIsKeptAsSent() {
        for (KnownField field : KnownField.values()) {
            for (String usual : List.of(field.fieldName(), field.fieldName().toLowerCase(Locale.ROOT))) {
                assertThat(nameOf(usual)).isSameAs(usual.intern());
                for (int index = 0; index < usual.length(); index++) {
                    String before = usual.substring(0, index);
                    for (String other : List.of(
                            before + "~" + usual.substring(index + 1),
                            before + usual.substring(index + 1),
                            before + usual.charAt(index) + usual.substring(index))) {
                        assertThat(nameOf(other)).isEqualTo(other);
                    }
                }
            }
        }
    }

    private static String nameOf(String name) {
        byte[] head = Bytes.of("HTTP/1.1 204 OK\r\n" + name + ": 1\r\n\r\n");
        return parse(head).copy().name(0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "A: b\r\n", "A: b\r\n c\r\nContent-Length: 1, 1\r\n"})
    void offsetsEitherSideOfSixteenBitsAreKept(String before) {
        ResponseParser parser = new ResponseParser(
                Http1Config.builder().maxFieldSectionSize(1 << 17).build());
        List<String> others = Reading.lines(parse(head(before + "Via: d\r\n e\r\n" + "F: g\r\n".repeat(9))));
        for (int length = 65_400; length < 65_560; length++) {
            String value = "v".repeat(length);
            byte[] input = head(before + "Long: " + value + "\r\nVia: d\r\n e\r\n" + "F: g\r\n".repeat(9));
            List<String> expected = new ArrayList<>(others);
            expected.add(others.indexOf("Via=d e"), "Long=" + value);

            assertThat(parser.parse(input, 0, input.length)).isEqualTo(input.length);
            assertThat(Reading.lines(parser.head().fields().copy())).isEqualTo(expected);
            assertThat(parser.head().fields().get(KnownField.VIA)).isEqualTo("d e");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "A:\r\n",
                "A: b\r\n c\r\nVia: d  \r\n",
                "Content-Length: 1, 1\r\nA: b\r\nContent-Length: 1\r\n"
            })
    void aCopyOutlivesTheInput(String lines) {
        byte[] input = head(lines);
        Fields view = parse(input);
        List<String> expected = Reading.lines(view);
        List<String> via = view.getAll("via");
        Fields copy = view.copy();
        Arrays.fill(input, (byte) 0);

        assertThat(Reading.lines(copy)).isEqualTo(expected);
        assertThat(Reading.lines(copy.copy())).isEqualTo(expected);
        assertThat(copy.getAll("via")).isEqualTo(via);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 4, 254, 255, 256, 600})
    void aKnownFieldIsFoundAfterAnyNumberOfOthers(int others) {
        Fields fields = parse(head("A: b\r\n".repeat(others) + "Via: 1\r\nA: b\r\nVia: 2\r\n"))
                .copy();

        assertThat(fields.indexOf(KnownField.VIA)).isEqualTo(others);
        assertThat(fields.getAll("via")).containsExactly("1", "2");
    }

    @Test
    void tokensAreWholeListElementsOfAnyLine() {
        Fields fields = parse(head("Connection: ,a , closed\r\nConnection: b,\r\n\tUpgrade\r\n"));

        assertThat(Stream.of("A", "close", "b", "upgrade", "c").filter(t -> fields.hasToken(KnownField.CONNECTION, t)))
                .containsExactly("A", "b", "upgrade");
    }
}
