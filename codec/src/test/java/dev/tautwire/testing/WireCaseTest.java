package dev.tautwire.testing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WireCaseTest {
    @Test
    void expandsEscapesAndRepeats() {
        assertThat(WireCase.parse("row\t<2*a\\r\\n>\\t\\xE9\\x5C$\t<3*b>"))
                .isEqualTo(new WireCase("row", "a\r\na\r\n\t\u00e9\\$", "bbb"));
    }

    @Test
    void refusesARowWithoutAnOutcomeColumn() {
        assertThatIllegalArgumentException().isThrownBy(() -> WireCase.parse("row\tinput"));
    }

    @Test
    void namesAreUniqueWithinATable() {
        assertThat(WireCase.requests()).extracting(WireCase::name).isNotEmpty().doesNotHaveDuplicates();
        assertThat(WireCase.responses()).extracting(WireCase::name).isNotEmpty().doesNotHaveDuplicates();
    }

    @Test
    void describesAMessage() {
        assertThat(WireCase.describe("GET /", "", List.of())).isEqualTo("GET /");
        assertThat(WireCase.describe("200", "ok", List.of(Map.entry("A", "1"), Map.entry("B", "2"))))
                .isEqualTo("200 ok [A=1, B=2]");
    }

    @Test
    void shortInputIsCutEverywhere() {
        assertThat(Split.of(Bytes.of("abc")))
                .map(split -> split.reads().stream().map(Bytes::text).collect(joining("|")))
                .containsExactly("abc", "a|b|c", "a|bc", "ab|c");
    }

    @Test
    void longInputIsSampledButStillCutInsideItsLineEnd() {
        String input = "a".repeat(5000) + "\r\n" + "b".repeat(3000);

        List<Split> splits = Split.of(Bytes.of(input));

        assertThat(splits).hasSizeLessThan(50).map(Split::description).contains("cut at 5001");
        assertThat(splits)
                .map(split -> split.reads().stream().map(Bytes::text).collect(joining()))
                .containsOnly(input);
    }
}
