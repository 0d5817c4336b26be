package dev.tautwire.wire.head;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A line that arrives a byte at a time never takes the short cut, so it shows what the short cut must give. */
class PlainLinesTest {
    private static final String START = "GET / HTTP/1.0\r\n";
    private static final String END = "\r\n\r\npadding: so that the widest step fits\r\n";

    @ParameterizedTest
    @ValueSource(strings = {"TE: a", "Referer: a b", "X-Custom-1: ab", "Sec-CH-UA-Mobile: ?0", "Transfer-Encoding: x"})
    void anyByteAnywhereInALineGivesTheSameResult(String line) {
        RequestParser parser = new RequestParser();
        for (int index = 0; index < line.length() + 2; index++) {
            byte[] head = Bytes.of(START + line + END);
            for (int value = 0; value < 256; value++) {
                head[START.length() + index] = (byte) value;
                assertThat(outcome(parser, head, head.length)).isEqualTo(outcome(parser, head, 1));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void aKnownNameGetsItsSlotAndALongerOneDoesNot(KnownField field) {
        RequestParser parser = new RequestParser();
        String name = field.fieldName();
        for (String spelling : List.of(name, name.toLowerCase(Locale.ROOT), name.toUpperCase(Locale.ROOT))) {
            byte[] head = Bytes.of(START + name + "1: 0\r\n" + name + "-x: 0\r\n" + spelling + ": 0" + END);
            outcome(parser, head, head.length);
            assertThat(parser.head().fields().indexOf(field)).isEqualTo(2);
            assertThat(parser.head().fields().name(2)).isEqualTo(spelling);
        }
    }

    @Test
    void aHostIsJudgedByItsGrammarWhereverAWordEnds() {
        RequestParser parser = new RequestParser();
        String host = "x-0.z9.sample-hosts.z";
        for (int index = 1; index < host.length() - 1; index++) {
            byte[] head = Bytes.of(START + "Host: " + host + END);
            for (int value = 0; value < 256; value++) {
                head[START.length() + "Host: ".length() + index] = (byte) value;
                boolean valid = String.valueOf((char) value).matches("[A-Za-z0-9._~!$&'()*+;=-]");
                parser.reset();
                assertThat(parser.parse(head, 0, head.length) > 0)
                        .as("%d at %d", value, index)
                        .isEqualTo(valid);
            }
        }
    }

    @Test
    void limitsFallOnTheSameByte() {
        byte[] head = Bytes.of(START + "Accept: a\r\nAge: 1\r\nX-Other: bb" + END);
        for (int limit = 1; limit < 32; limit++) {
            for (Http1Config.Builder config : List.of(
                    Http1Config.builder().maxFieldSectionSize(limit),
                    Http1Config.builder().maxFieldCount(limit))) {
                RequestParser parser = new RequestParser(config.build());
                assertThat(outcome(parser, head, head.length)).isEqualTo(outcome(parser, head, 1));
            }
        }
    }

    private static List<Object> outcome(RequestParser parser, byte[] head, int step) {
        parser.reset();
        int result = HeadParser.PARTIAL;
        for (int end = step; result == HeadParser.PARTIAL && end <= head.length; end += step) {
            result = parser.parse(head, 0, end);
        }
        if (result == HeadParser.ERROR) {
            return List.of(parser.error().kind(), parser.error().offset());
        }
        Fields fields = parser.head().fields();
        List<Object> outcome = new ArrayList<>(List.of(result, fields.present, fields.repeated));
        for (int index = 0; index < fields.size(); index++) {
            outcome.add(fields.name(index) + '=' + fields.value(index));
        }
        return outcome;
    }
}
