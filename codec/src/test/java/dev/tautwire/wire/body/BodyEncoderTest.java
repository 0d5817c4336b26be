package dev.tautwire.wire.body;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.head.Head;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BodyEncoderTest {
    private final BodyEncoder encoder = new BodyEncoder();

    @ParameterizedTest
    @ValueSource(longs = {0, 1, 15, 16, 255, 256, 1L << 32, Long.MAX_VALUE})
    void sizeLine(long size) {
        byte[] target = new byte[1 + BodyEncoder.MAX_SIZE_LINE_LENGTH];
        int end = BodyEncoder.writeSizeLine(size, target, 1);

        assertThat(Bytes.text(target).substring(1, end)).isEqualTo(Long.toHexString(size) + "\r\n");
    }

    @ParameterizedTest
    @CsvSource({"3, false, BODY_LONGER_THAN_DECLARED", "3, true, BODY_LONGER_THAN_DECLARED", "1, true, INCOMPLETE_BODY"
    })
    void aWrongLengthIsRefusedAndChangesNothing(long count, boolean last, Violation kind) {
        encoder.start(5);
        encoder.account(3, false);

        assertThatThrownBy(() -> encoder.account(count, last)).hasFieldOrPropertyWithValue("kind", kind);
        assertThatNoException().isThrownBy(() -> encoder.account(2, true));
    }

    @ParameterizedTest
    @ValueSource(longs = {Head.CHUNKED, Head.UNTIL_CLOSE})
    void aBodyWithoutALengthTakesAnyAmount(long length) {
        encoder.start(length);
        encoder.account(Long.MAX_VALUE, true);

        assertThat(encoder.isChunked()).isEqualTo(length == Head.CHUNKED);
    }

    @Test
    void negativeAmountsAreRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> encoder.start(-3));
        assertThatIllegalArgumentException().isThrownBy(() -> encoder.account(-1, false));
    }
}
