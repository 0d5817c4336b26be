package dev.tautwire.example.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnitsTest {
    @ParameterizedTest
    @CsvSource({
        "30, PT30S",
        "0.5, PT0.5S",
        "0, PT0S",
        "30s, PT30S",
        "500ms, PT0.5S",
        "1.5m, PT90S",
        "2H, PT2H",
        "0.0000000001, PT0.000000001S"
    })
    void times(String text, Duration expected) {
        assertThat(Units.time(text)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({
        "500, 500",
        "500B, 500",
        "1.5kb, 1536",
        "10MB, 10485760",
        "10MiB, 10485760",
        "4GB, 4294967296",
        "9223372036854775807, 9223372036854775807"
    })
    void sizes(String text, long expected) {
        assertThat(Units.size(text, Long.MAX_VALUE)).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "s", "-1s", "1 s", "1d", "1e3", "10MB", "9999999999h"})
    void badTimes(String text) {
        assertThatIllegalArgumentException().isThrownBy(() -> Units.time(text)).withMessageEndingWith(": " + text);
    }
}
