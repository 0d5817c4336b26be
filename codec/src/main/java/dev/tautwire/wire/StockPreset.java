package dev.tautwire.wire;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The settings of {@link Http1Config#stockCompatible()}. */
final class StockPreset {
    private static final int MAX_LINE = 4096;
    private static final int MAX_FIELDS = 8192;
    private static final int PIPELINE_DEPTH = 128;
    private static final String NETTY_HTTP = "io.netty.handler.codec.http.";

    static final Http1Config CONFIG = resolve();
    static final Http1Config REPORTING =
            CONFIG.toBuilder().set(Setting.REPORT_ONLY, true).build();

    private StockPreset() {}

    /** The preset, by the system properties as they are now. */
    static Http1Config resolve() {
        return Http1Config.builder()
                .maxStartLineLength(MAX_LINE)
                .maxChunkLineLength(MAX_LINE)
                .maxChunkLength(Integer.MAX_VALUE)
                .maxFieldSectionSize(MAX_FIELDS)
                // The stock codec bounds these only by the sizes above.
                .maxFieldCount(Integer.MAX_VALUE)
                .maxEmptyLines(MAX_LINE)
                .maxChunkExtensionExcess(Integer.MAX_VALUE)
                .validateHost(false)
                .requestLeniencies(withShared(
                        Leniency.SPACES_IN_REQUEST_LINE,
                        Leniency.USERINFO_IN_TARGET,
                        Leniency.ASTERISK_WITH_ANY_METHOD,
                        Leniency.TARGET_IN_NO_FORM,
                        Leniency.WEBSOCKET_IN_HTTP_1_0))
                .responseLeniencies(withShared(
                        Leniency.SPACES_IN_STATUS_LINE,
                        Leniency.BLANKS_BEFORE_COLON,
                        Leniency.WORDS_AFTER_FIELD_NAME,
                        Leniency.ODD_STATUS_CODES,
                        Leniency.IDENTITY_TRANSFER_CODING,
                        Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY))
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
                .maxPipelinedRequests(PIPELINE_DEPTH)
                .set(Setting.INHERITED_DEPTH, true)
                .build();
    }

    /** Adds what the stock codec tolerates in both directions. */
    private static Set<Leniency> withShared(Leniency... own) {
        Set<Leniency> all = EnumSet.of(
                Leniency.FOLDED_LINES,
                Leniency.UNDECODED_TRANSFER_CODINGS,
                Leniency.LOOSE_END_OF_CHUNK_EXTENSIONS,
                Leniency.TABS_IN_START_LINE,
                Leniency.SPACES_BEFORE_START_LINE,
                Leniency.BARE_LF_BEFORE_START_LINE,
                Leniency.LOWER_CASE_VERSION,
                Leniency.OTHER_VERSION_NUMBERS,
                Leniency.ROUTING_FIELDS_IN_TRAILERS);
        all.addAll(List.of(own));
        if (isTurnedOff("defaultStrictLineParsing") || predatesStrictLineParsing()) {
            all.add(Leniency.BARE_LF);
        }
        if (isTurnedOff("rfc9112TransferEncoding")) {
            all.add(Leniency.TRANSFER_ENCODING_WITH_CONTENT_LENGTH);
        }
        return all;
    }

    /** Reads one of Netty's system properties, with the spellings that Netty takes for false. */
    private static boolean isTurnedOff(String property) {
        String value = System.getProperty(NETTY_HTTP + property, "").trim();
        return value.equalsIgnoreCase("false") || value.equalsIgnoreCase("no") || value.equals("0");
    }

    /** Such a Netty, as 4.1.110 and 4.2.0 are, always accepts a bare LF. By name, since this package needs no Netty. */
    private static boolean predatesStrictLineParsing() {
        try {
            Class.forName(NETTY_HTTP + "HttpDecoderConfig", false, StockPreset.class.getClassLoader())
                    .getMethod("isStrictLineParsing");
            return false;
        } catch (NoSuchMethodException older) {
            return true;
        } catch (ClassNotFoundException | LinkageError noNetty) {
            return false;
        }
    }
}
