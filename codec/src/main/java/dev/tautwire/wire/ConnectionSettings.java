package dev.tautwire.wire;

import static dev.tautwire.wire.SettingChecks.atLeast;
import static dev.tautwire.wire.SettingChecks.notNegative;

import java.time.Duration;

/** The part of {@link Http1Config} that says what a connection does around its parser: pace, answers and closing. */
abstract class ConnectionSettings extends ParserSettings {
    private final int maxPieceSize;
    private final int maxPipelinedRequests;
    private final int maxReadAhead;
    private final Duration lingerTimeout;
    private final long maxLingerBytes;
    private final Duration halfCloseTimeout;
    private final boolean keepAliveAfterRefusedConnect;
    private final boolean continueImmediately;
    private final boolean dateField;
    private final boolean deliverMalformedRequests;
    private final boolean failOnMissingResponse;
    private final boolean deliverMalformedResponses;
    private final boolean stockExceptions;
    private final boolean strictEndOfInput;
    private final boolean manageFraming;
    private final boolean manageConnection;
    private final boolean holdRequests;
    private final boolean parseRequestsAfterConnect;
    private final boolean parseResponsesAfterConnect;

    ConnectionSettings(ParserDraft parser, ConnectionDraft draft) {
        super(parser);
        maxPieceSize = atLeast("maxPieceSize", draft.maxPieceSize, 1);
        maxPipelinedRequests = atLeast("maxPipelinedRequests", draft.maxPipelinedRequests, 1);
        maxReadAhead = atLeast("maxReadAhead", draft.maxReadAhead, 1);
        lingerTimeout = notNegative("lingerTimeout", draft.lingerTimeout);
        maxLingerBytes = atLeast("maxLingerBytes", draft.maxLingerBytes, 0);
        halfCloseTimeout = notNegative("halfCloseTimeout", draft.halfCloseTimeout);
        keepAliveAfterRefusedConnect = draft.keepAliveAfterRefusedConnect;
        continueImmediately = draft.continueImmediately;
        dateField = draft.dateField;
        deliverMalformedRequests = draft.deliverMalformedRequests;
        failOnMissingResponse = draft.failOnMissingResponse;
        deliverMalformedResponses = draft.deliverMalformedResponses;
        stockExceptions = draft.stockExceptions;
        strictEndOfInput = draft.strictEndOfInput;
        manageFraming = draft.manageFraming;
        manageConnection = draft.manageConnection;
        holdRequests = draft.holdRequests;
        parseRequestsAfterConnect = draft.parseRequestsAfterConnect;
        parseResponsesAfterConnect = draft.parseResponsesAfterConnect;
    }

    /** See {@link Http1Config.Builder#maxPieceSize(int)}. */
    public int maxPieceSize() {
        return maxPieceSize;
    }

    /** See {@link Http1Config.Builder#maxPipelinedRequests(int)}. */
    public int maxPipelinedRequests() {
        return maxPipelinedRequests;
    }

    /** See {@link Http1Config.Builder#maxReadAhead(int)}. */
    public int maxReadAhead() {
        return maxReadAhead;
    }

    /** See {@link Http1Config.Builder#lingerTimeout(Duration)}. */
    public Duration lingerTimeout() {
        return lingerTimeout;
    }

    /** See {@link Http1Config.Builder#maxLingerBytes(long)}. */
    public long maxLingerBytes() {
        return maxLingerBytes;
    }

    /** See {@link Http1Config.Builder#halfCloseTimeout(Duration)}. */
    public Duration halfCloseTimeout() {
        return halfCloseTimeout;
    }

    /** See {@link Http1Config.Builder#keepAliveAfterRefusedConnect(boolean)}. */
    public boolean keepAliveAfterRefusedConnect() {
        return keepAliveAfterRefusedConnect;
    }

    /** See {@link Http1Config.Builder#continueImmediately(boolean)}. */
    public boolean continueImmediately() {
        return continueImmediately;
    }

    /** See {@link Http1Config.Builder#dateField(boolean)}. */
    public boolean dateField() {
        return dateField;
    }

    /** See {@link Http1Config.Builder#deliverMalformedRequests(boolean)}. */
    public boolean deliverMalformedRequests() {
        return deliverMalformedRequests;
    }

    /** See {@link Http1Config.Builder#failOnMissingResponse(boolean)}. */
    public boolean failOnMissingResponse() {
        return failOnMissingResponse;
    }

    /** See {@link Http1Config.Builder#deliverMalformedResponses(boolean)}. */
    public boolean deliverMalformedResponses() {
        return deliverMalformedResponses;
    }

    /** See {@link Http1Config.Builder#stockExceptions(boolean)}. */
    public boolean stockExceptions() {
        return stockExceptions;
    }

    /** See {@link Http1Config.Builder#strictEndOfInput(boolean)}. */
    public boolean strictEndOfInput() {
        return strictEndOfInput;
    }

    /** See {@link Http1Config.Builder#manageFraming(boolean)}. */
    public boolean manageFraming() {
        return manageFraming;
    }

    /** See {@link Http1Config.Builder#manageConnection(boolean)}. */
    public boolean manageConnection() {
        return manageConnection;
    }

    /** See {@link Http1Config.Builder#holdRequests(boolean)}. */
    public boolean holdRequests() {
        return holdRequests;
    }

    /** See {@link Http1Config.Builder#parseRequestsAfterConnect(boolean)}. */
    public boolean parseRequestsAfterConnect() {
        return parseRequestsAfterConnect;
    }

    /** See {@link Http1Config.Builder#parseResponsesAfterConnect(boolean)}. */
    public boolean parseResponsesAfterConnect() {
        return parseResponsesAfterConnect;
    }

    final ConnectionDraft toConnectionDraft() {
        ConnectionDraft draft = new ConnectionDraft();
        draft.maxPieceSize = maxPieceSize;
        draft.maxPipelinedRequests = maxPipelinedRequests;
        draft.maxReadAhead = maxReadAhead;
        draft.lingerTimeout = lingerTimeout;
        draft.maxLingerBytes = maxLingerBytes;
        draft.halfCloseTimeout = halfCloseTimeout;
        draft.keepAliveAfterRefusedConnect = keepAliveAfterRefusedConnect;
        draft.continueImmediately = continueImmediately;
        draft.dateField = dateField;
        draft.deliverMalformedRequests = deliverMalformedRequests;
        draft.failOnMissingResponse = failOnMissingResponse;
        draft.deliverMalformedResponses = deliverMalformedResponses;
        draft.stockExceptions = stockExceptions;
        draft.strictEndOfInput = strictEndOfInput;
        draft.manageFraming = manageFraming;
        draft.manageConnection = manageConnection;
        draft.holdRequests = holdRequests;
        draft.parseRequestsAfterConnect = parseRequestsAfterConnect;
        draft.parseResponsesAfterConnect = parseResponsesAfterConnect;
        return draft;
    }

    /** The values in a builder: the defaults at first, and not yet checked. */
    static final class ConnectionDraft {
        int maxPieceSize = 8 * 1024;
        int maxPipelinedRequests = 1;
        int maxReadAhead = 64 * 1024;
        Duration lingerTimeout = Duration.ofSeconds(5);
        long maxLingerBytes = 64L * 1024 * 1024;
        Duration halfCloseTimeout = Duration.ofSeconds(30);
        boolean keepAliveAfterRefusedConnect;
        boolean continueImmediately;
        boolean dateField;
        boolean deliverMalformedRequests;
        boolean failOnMissingResponse = true;
        boolean deliverMalformedResponses;
        boolean stockExceptions;
        boolean strictEndOfInput = true;
        boolean manageFraming = true;
        boolean manageConnection = true;
        boolean holdRequests = true;
        boolean parseRequestsAfterConnect;
        boolean parseResponsesAfterConnect;
    }
}
