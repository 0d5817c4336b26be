package dev.tautwire.wire.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StatusLinesTest {
    @Test
    void eachLineHasItsStatusAndReason() {
        assertThat(StatusLines.reason(100)).isEqualTo("Continue");
        assertThat(StatusLines.reason(505)).isEqualTo("HTTP Version Not Supported");
        assertThat(StatusLines.reason(999)).isEmpty();
        for (int status = StatusLines.MIN_STATUS; status <= StatusLines.MAX_STATUS; status++) {
            assertThat(new String(StatusLines.line(status), US_ASCII))
                    .isEqualTo("HTTP/1.1 " + status + " " + StatusLines.reason(status) + "\r\n");
        }
    }
}
