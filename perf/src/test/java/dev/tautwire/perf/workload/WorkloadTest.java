package dev.tautwire.perf.workload;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkloadTest {
    @ParameterizedTest
    @CsvSource({
        "TINY, 87, 3, 0", "BROWSER, 758, 16, 0", "BALANCED, 2505, 22, 0",
        "POST, 665, 6, 482", "CHUNKED, 8632, 6, 8192", "RESPONSE, 839, 9, 482"
    })
    void filesKeepTheirBytes(Workload workload, int bytes, int fields, int bodyBytes) {
        Message message = workload.messages().get(0);
        assertThat(message.text()).hasSize(bytes);
        assertThat(message.fields()).hasSize(fields);
        assertThat(message.body()).hasSize(bodyBytes);
    }

    @Test
    void bodiesHaveTheSizesThatTheirRowsState() {
        Body events = Workload.EVENTS.body();
        assertThat(events.pieces()).hasSize(256);
        assertThat(events.text().length() / 256).isBetween(180, 190);
        assertThat(events.inReadsOf(16, "").length)
                .as("with head and last chunk")
                .isEqualTo(18);
        assertThat(Workload.LARGE_FIXED.body().text().length()).isEqualTo(1 << 20);
    }

    @Test
    void chunkedHasItsTrailer() {
        assertThat(Workload.CHUNKED.messages().get(0).trailers()).containsExactly(Map.entry("X-Checksum", "5f2b9c1e"));
    }

    @Test
    void theMixIsRepeatableVariedAndBrowserSized() {
        List<Message> mix = Workload.MIX.messages();
        assertThat(mix).hasSize(1024).doesNotHaveDuplicates().isEqualTo(Workload.MIX.messages());
        assertThat(mix.stream().mapToInt(head -> head.text().length()).average().orElseThrow())
                .isBetween(680.0, 840.0);
    }

    @Test
    void splitHeadsArriveInTwoReads() {
        assertThat(Workload.SPLIT.messages()).hasSizeGreaterThan(50).allSatisfy(message -> {
            assertThat(message.reads().length).isEqualTo(2);
            assertThat(message.reads()[0].length + message.reads()[1].length).isEqualTo(758);
        });
    }
}
