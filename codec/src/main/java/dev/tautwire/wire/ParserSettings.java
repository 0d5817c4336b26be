package dev.tautwire.wire;

import static dev.tautwire.wire.SettingChecks.atLeast;
import static dev.tautwire.wire.SettingChecks.tokens;
import static dev.tautwire.wire.SettingChecks.without;

import java.util.Set;

/**
 * The part of {@link Http1Config} that says which messages the parsers accept. It is inherited, so that each getter reads
 * one field. The getters are not final, so that the compiler repeats them in the public class, where reflection can call
 * them.
 */
abstract class ParserSettings {
    private final int maxStartLineLength;
    private final int maxFieldSectionSize;
    private final int maxFieldCount;
    private final int maxChunkLineLength;
    private final int maxChunkExtensionExcess;
    private final int maxEmptyLines;
    private final long maxChunkLength;
    private final long maxBodySize;
    private final boolean validateHost;
    private final Set<String> acceptedMethods;
    private final Set<Leniency> requestLeniencies;
    private final Set<Leniency> responseLeniencies;

    ParserSettings(ParserDraft draft) {
        maxStartLineLength = atLeast("maxStartLineLength", draft.maxStartLineLength, 1);
        maxFieldSectionSize = atLeast("maxFieldSectionSize", draft.maxFieldSectionSize, 1);
        maxFieldCount = atLeast("maxFieldCount", draft.maxFieldCount, 1);
        maxChunkLineLength = atLeast("maxChunkLineLength", draft.maxChunkLineLength, 1);
        maxChunkExtensionExcess = atLeast("maxChunkExtensionExcess", draft.maxChunkExtensionExcess, 0);
        maxEmptyLines = atLeast("maxEmptyLines", draft.maxEmptyLines, 0);
        maxChunkLength = atLeast("maxChunkLength", draft.maxChunkLength, 1);
        maxBodySize = atLeast("maxBodySize", draft.maxBodySize, 0);
        validateHost = draft.validateHost;
        acceptedMethods = tokens("acceptedMethods", draft.acceptedMethods);
        requestLeniencies = without(
                "requestLeniencies",
                draft.requestLeniencies,
                Leniency.SPACES_IN_STATUS_LINE,
                Leniency.BLANKS_BEFORE_COLON);
        responseLeniencies = without("responseLeniencies", draft.responseLeniencies, Leniency.SPACES_IN_REQUEST_LINE);
    }

    /** See {@link Http1Config.Builder#maxStartLineLength(int)}. */
    public int maxStartLineLength() {
        return maxStartLineLength;
    }

    /** See {@link Http1Config.Builder#maxFieldSectionSize(int)}. */
    public int maxFieldSectionSize() {
        return maxFieldSectionSize;
    }

    /** See {@link Http1Config.Builder#maxFieldCount(int)}. */
    public int maxFieldCount() {
        return maxFieldCount;
    }

    /** See {@link Http1Config.Builder#maxChunkLineLength(int)}. */
    public int maxChunkLineLength() {
        return maxChunkLineLength;
    }

    /** See {@link Http1Config.Builder#maxChunkExtensionExcess(int)}. */
    public int maxChunkExtensionExcess() {
        return maxChunkExtensionExcess;
    }

    /** See {@link Http1Config.Builder#maxEmptyLines(int)}. */
    public int maxEmptyLines() {
        return maxEmptyLines;
    }

    /** See {@link Http1Config.Builder#maxChunkLength(long)}. */
    public long maxChunkLength() {
        return maxChunkLength;
    }

    /** See {@link Http1Config.Builder#maxBodySize(long)}. */
    public long maxBodySize() {
        return maxBodySize;
    }

    /** See {@link Http1Config.Builder#validateHost(boolean)}. */
    public boolean validateHost() {
        return validateHost;
    }

    /** See {@link Http1Config.Builder#acceptedMethods(java.util.Collection)}. */
    public Set<String> acceptedMethods() {
        return acceptedMethods;
    }

    /** See {@link Http1Config.Builder#requestLeniencies(java.util.Collection)}. */
    public Set<Leniency> requestLeniencies() {
        return requestLeniencies;
    }

    /** See {@link Http1Config.Builder#responseLeniencies(java.util.Collection)}. */
    public Set<Leniency> responseLeniencies() {
        return responseLeniencies;
    }

    final ParserDraft toParserDraft() {
        ParserDraft draft = new ParserDraft();
        draft.maxStartLineLength = maxStartLineLength;
        draft.maxFieldSectionSize = maxFieldSectionSize;
        draft.maxFieldCount = maxFieldCount;
        draft.maxChunkLineLength = maxChunkLineLength;
        draft.maxChunkExtensionExcess = maxChunkExtensionExcess;
        draft.maxEmptyLines = maxEmptyLines;
        draft.maxChunkLength = maxChunkLength;
        draft.maxBodySize = maxBodySize;
        draft.validateHost = validateHost;
        draft.acceptedMethods = acceptedMethods;
        draft.requestLeniencies = requestLeniencies;
        draft.responseLeniencies = responseLeniencies;
        return draft;
    }

    /** The values in a builder: the defaults at first, and not yet checked. */
    static final class ParserDraft {
        int maxStartLineLength = 16 * 1024;
        int maxFieldSectionSize = 64 * 1024;
        int maxFieldCount = 256;
        int maxChunkLineLength = 4 * 1024;
        int maxChunkExtensionExcess = 64 * 1024;
        int maxEmptyLines = 16;
        long maxChunkLength = Long.MAX_VALUE;
        long maxBodySize = Long.MAX_VALUE;
        boolean validateHost = true;
        Set<String> acceptedMethods = Set.of();
        Set<Leniency> requestLeniencies = Set.of();
        Set<Leniency> responseLeniencies = Set.of(
                Leniency.BARE_LF,
                Leniency.FOLDED_LINES,
                Leniency.BLANKS_BEFORE_COLON,
                Leniency.SPACES_IN_STATUS_LINE,
                Leniency.BLANKS_AFTER_CHUNK_SIZE,
                Leniency.REPEATED_CONTENT_LENGTH);
    }
}
