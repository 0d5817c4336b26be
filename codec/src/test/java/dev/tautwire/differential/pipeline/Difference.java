package dev.tautwire.differential.pipeline;

import static dev.tautwire.differential.pipeline.Outcome.Aspect.DELIVERED;
import static dev.tautwire.differential.pipeline.Outcome.Aspect.SENT;

import dev.tautwire.differential.pipeline.Outcome.Aspect;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import java.util.Set;

/** Where we do less than the stock codec on purpose. "Named differences" in docs/migrating.md explains each. */
@SuppressWarnings("ImmutableEnumChecker") // The set is immutable.
enum Difference {
    // On a server.
    CODEC_ANSWERS_MALFORMED_REQUEST(SENT),
    HOST_REQUIRED(DELIVERED, SENT),
    STRICT_REQUEST_SYNTAX(DELIVERED, SENT),
    PIPELINED_REQUEST_HELD(DELIVERED, SENT),
    NO_REQUEST_AFTER_CLOSE(DELIVERED, SENT),
    CLOSE_AFTER_REFUSED_CONNECT(DELIVERED, SENT),
    CLOSE_AFTER_REFUSED_EXPECTATION(DELIVERED, SENT),
    NO_INTERIM_RESPONSE_TO_HTTP_1_0(SENT),
    NO_UPGRADE_IN_HTTP_1_0(SENT),
    ADDED_CHUNKS_NEED_LAST_CONTENT(SENT),
    // On a client.
    STRICT_RESPONSE_SYNTAX(DELIVERED),
    UNREQUESTED_RESPONSE(DELIVERED),
    UNCLEAN_END_OF_BODY(DELIVERED),
    NO_WRITE_AFTER_CLOSE(SENT),
    NO_WRITE_BEHIND_OFFER(SENT),
    // On both.
    DECLARED_LENGTH_ENFORCED(SENT),
    UNREQUESTED_SWITCH(DELIVERED, SENT),
    NO_HTTP_AFTER_SWITCH(DELIVERED, SENT),
    ROUTING_TRAILERS_DROPPED(DELIVERED);

    private final Set<Aspect> excused;

    Difference(Aspect... excused) {
        this.excused = Set.of(excused);
    }

    /** Whether a configuration lacks what the guide names as the way to get what stock does. */
    boolean appliesTo(Http1Config config) {
        return switch (this) {
            case CODEC_ANSWERS_MALFORMED_REQUEST -> !config.deliverMalformedRequests();
            case HOST_REQUIRED -> config.validateHost();
            case STRICT_REQUEST_SYNTAX -> config.requestLeniencies().isEmpty();
            case PIPELINED_REQUEST_HELD -> config.maxPipelinedRequests() == 1;
            case CLOSE_AFTER_REFUSED_CONNECT -> config.manageConnection() && !config.keepAliveAfterRefusedConnect();
            case NO_REQUEST_AFTER_CLOSE,
                    CLOSE_AFTER_REFUSED_EXPECTATION,
                    UNREQUESTED_RESPONSE,
                    NO_WRITE_AFTER_CLOSE,
                    NO_WRITE_BEHIND_OFFER,
                    UNREQUESTED_SWITCH -> config.manageConnection();
            case NO_INTERIM_RESPONSE_TO_HTTP_1_0, ADDED_CHUNKS_NEED_LAST_CONTENT, DECLARED_LENGTH_ENFORCED ->
                config.manageFraming();
            case NO_UPGRADE_IN_HTTP_1_0 -> !config.requestLeniencies().contains(Leniency.WEBSOCKET_IN_HTTP_1_0);
            case STRICT_RESPONSE_SYNTAX -> !config.responseLeniencies().contains(Leniency.UNDECODED_TRANSFER_CODINGS);
            case UNCLEAN_END_OF_BODY ->
                config.strictEndOfInput()
                        || !config.responseLeniencies().contains(Leniency.TLS_END_WITHOUT_CLOSE_NOTIFY);
            case NO_HTTP_AFTER_SWITCH -> config.manageConnection() || !config.parseRequestsAfterConnect();
            case ROUTING_TRAILERS_DROPPED -> !config.requestLeniencies().contains(Leniency.ROUTING_FIELDS_IN_TRAILERS);
        };
    }

    /** The other aspects are compared as in any scenario. */
    Set<Aspect> excused() {
        return excused;
    }
}
