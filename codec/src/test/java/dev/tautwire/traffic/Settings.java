package dev.tautwire.traffic;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Configurations that between them reach the leniencies and every limit with short input. */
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
                .requestLeniencies(allBut(Leniency.SPACES_IN_STATUS_LINE, Leniency.BLANKS_BEFORE_COLON))
                .responseLeniencies(allBut(Leniency.SPACES_IN_REQUEST_LINE));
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

    /** Also leaves out those whose messages a Connection cannot express, or that the strict parser accepts too. */
    private static Set<Leniency> allBut(Leniency... ofTheOtherDirection) {
        EnumSet<Leniency> left =
                EnumSet.of(Leniency.OTHER_VERSION_NUMBERS, Leniency.ODD_STATUS_CODES, Leniency.WEBSOCKET_IN_HTTP_1_0);
        left.addAll(List.of(ofTheOtherDirection));
        return EnumSet.complementOf(left);
    }
}
