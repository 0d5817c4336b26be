package dev.tautwire.wire;

import java.time.Duration;

/** The settings of {@link Http1Config#stockCompatible()}. */
final class StockPreset {
    private static final int MAX_LINE = 4096;
    private static final int MAX_FIELDS = 8192;
    private static final int PIPELINE_DEPTH = 128;

    private StockPreset() {}

    static Http1Config.Builder applyTo(Http1Config.Builder builder) {
        return builder.maxStartLineLength(MAX_LINE)
                .maxChunkLineLength(MAX_LINE)
                .maxFieldSectionSize(MAX_FIELDS)
                // The stock codec bounds these only by the sizes above.
                .maxFieldCount(Integer.MAX_VALUE)
                .maxEmptyLines(MAX_LINE)
                .maxChunkExtensionExcess(Integer.MAX_VALUE)
                .validateHost(false)
                .requestLeniencies(
                        Leniency.SPACES_IN_REQUEST_LINE, Leniency.FOLDED_LINES, Leniency.UNDECODED_TRANSFER_CODINGS)
                .responseLeniencies(
                        Leniency.SPACES_IN_STATUS_LINE,
                        Leniency.BLANKS_BEFORE_COLON,
                        Leniency.FOLDED_LINES,
                        Leniency.UNDECODED_TRANSFER_CODINGS,
                        Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY)
                .deliverMalformedRequests(true)
                .deliverMalformedResponses(true)
                .stockExceptions(true)
                .strictEndOfInput(false)
                .failOnMissingResponse(false)
                .manageFraming(false)
                .manageConnection(false)
                .halfCloseTimeout(Duration.ZERO)
                .keepAliveAfterRefusedConnect(true)
                .parseRequestsAfterConnect(true)
                .holdRequests(false)
                .maxPipelinedRequests(PIPELINE_DEPTH);
    }
}
