package dev.tautwire.traffic;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import java.util.EnumSet;

/** Configurations that between them reach every leniency and every limit with short input. */
public enum Settings {
    DEFAULTS(Http1Config.defaults()),
    STRICT(Http1Config.strict()),
    LENIENT(lenient(Http1Config.builder()).build()),
    TIGHT(tight().build()),
    TIGHT_AND_LENIENT(lenient(tight()).build());

    @SuppressWarnings("ImmutableEnumChecker") // It is immutable, without saying so by annotation.
    public final Http1Config config;

    Settings(Http1Config config) {
        this.config = config;
    }

    private static Http1Config.Builder lenient(Http1Config.Builder builder) {
        return builder.validateHost(false)
                .requestLeniencies(
                        EnumSet.complementOf(EnumSet.of(Leniency.SPACES_IN_STATUS_LINE, Leniency.BLANKS_BEFORE_COLON)))
                .responseLeniencies(EnumSet.complementOf(EnumSet.of(Leniency.SPACES_IN_REQUEST_LINE)));
    }

    private static Http1Config.Builder tight() {
        return Http1Config.builder()
                .maxStartLineLength(40)
                .maxFieldSectionSize(140)
                .maxFieldCount(5)
                .maxChunkLineLength(12)
                .maxChunkExtensionExcess(6)
                .maxEmptyLines(1)
                .maxBodySize(50)
                .maxPieceSize(7);
    }
}
