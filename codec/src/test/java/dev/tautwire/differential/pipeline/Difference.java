package dev.tautwire.differential.pipeline;

import static dev.tautwire.differential.pipeline.Outcome.Aspect.DELIVERED;
import static dev.tautwire.differential.pipeline.Outcome.Aspect.SENT;

import dev.tautwire.differential.pipeline.Outcome.Aspect;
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

    /** The other aspects are compared as in any scenario. */
    Set<Aspect> excused() {
        return excused;
    }
}
