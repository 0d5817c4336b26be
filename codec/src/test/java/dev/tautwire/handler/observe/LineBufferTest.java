package dev.tautwire.handler.observe;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.AsciiString;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LineBufferTest {
    private final LineBuffer buffer = new LineBuffer(true);

    @Test
    void escapesEachCharacterAtEachPlaceInAWord() throws IOException {
        for (char c = 0; c < 0x180; c++) {
            boolean plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
            String written = plain ? String.valueOf(c) : "\\u%04x".formatted((int) c);
            for (int place = 0; place < 11; place++) {
                String before = "a".repeat(place);
                String after = "z".repeat(10 - place);
                String text = before + c + after;
                assertThat(drained(buffer.appendEscaped(text))).isEqualTo(before + written + after);
                assertThat(drained(appendPacked(buffer, text))).isEqualTo(before + written + after);
                assertThat(drained(appendPacked(buffer, before, text))).isEqualTo(before + before + written + after);
                if (c <= 0xFF) {
                    assertThat(drained(appendPacked(buffer, new AsciiString("-" + text).subSequence(1))))
                            .isEqualTo(before + written + after);
                }
            }
        }
    }

    @Test
    void growsForTextOfAnyLength() throws IOException {
        for (int length = 1000; length < 1040; length++) {
            String text = "a".repeat(length);
            assertThat(drained(appendPacked(new LineBuffer(false), text, "\t"))).isEqualTo(text + "\\x09");
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 9, 10, 999, 1000, -1, Long.MAX_VALUE})
    void writesNumbers(long number) throws IOException {
        assertThat(drained(buffer.append('=').append(number))).isEqualTo("=" + number);
    }

    @ParameterizedTest
    @CsvSource({"0, .000", "7, .007", "40, .040", "999, .999", "123456, .456"})
    void writesThousandths(long count, String expected) throws IOException {
        assertThat(drained(buffer.appendThousandths(count))).isEqualTo(expected);
    }

    private static LineBuffer appendPacked(LineBuffer buffer, CharSequence... texts) {
        PackedValues values = new PackedValues(PackedValues.pack(texts));
        for (int i = 0; i < texts.length; i++) {
            values.appendNextTo(buffer);
        }
        return buffer;
    }

    private static String drained(LineBuffer buffer) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        buffer.drainTo(out);
        return out.toString(ISO_8859_1);
    }
}
