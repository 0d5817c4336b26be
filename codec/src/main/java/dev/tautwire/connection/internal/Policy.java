package dev.tautwire.connection.internal;

import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.internal.ConfigAccess;
import dev.tautwire.wire.internal.OutgoingLeniencies;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a connection does, worked out once from its configuration and its shape. Each member answers one question, and
 * this is the only place where a switch of {@link Http1Config} is given its meaning.
 */
public final class Policy {
    /** What drives the connection. */
    public enum Shape {
        SERVER_CODEC(Role.SERVER),
        /** A decoder and an encoder that are handlers of their own. */
        SERVER_HALVES(Role.SERVER),
        /** The client codec, or either of its halves. */
        CLIENT(Role.CLIENT),
        /** A server's {@code Connection}, which frames and manages whatever the switches say. */
        SANS_IO_SERVER(Role.SERVER);

        private final Role role;

        Shape(Role role) {
            this.role = role;
        }
    }

    /** How a missing response is reported. */
    public enum MissingResponse {
        IGNORED,
        /** As any other fault of the peer. */
        FAULT,
        /** As the stock exception, after {@code channelInactive}. */
        PREMATURE_CLOSURE;

        private static MissingResponse under(Http1Config config) {
            if (!config.failOnMissingResponse()) {
                return IGNORED;
            }
            return config.stockExceptions() ? PREMATURE_CLOSURE : FAULT;
        }
    }

    /** The latest policies, by hash. Threads may race here: a policy is immutable, and a lost one is made again. */
    private static final @Nullable Policy[] RECENT = new Policy[64];

    /** For its limits and timeouts. */
    public final Http1Config config;

    private final Http1Config sending;
    private final Shape shape;

    // Sending.

    /** Whether missing framing fields are added, and a body is checked against its length. */
    public final boolean framesMessages;

    /** Whether a head is spelled as the stock encoder spells it, and refused only if it could split the message. */
    public final boolean sendsAsWritten;

    /** Whether a 1xx is left out for an HTTP/1.0 client, which would take it as final (RFC 9110 section 15.2). */
    public final boolean withholdsInterimFromHttp10;

    /** What a message that is sent may make use of. */
    public final Set<Leniency> sentLeniencies;

    /** Whether a final response without a Date field gains one. */
    public final boolean addsDate;

    /** Whether each final response says if the connection stays open. */
    public final boolean addsConnectionField;

    /** Whether the codec sends 100 (Continue) itself. */
    public final boolean answersExpectation;

    /** Whether the Host of a request that is sent is checked. */
    public final boolean checksSentHost;

    // Receiving.

    /** Whether the chunks of one read are delivered as one piece. */
    public final boolean mergesChunks;

    // Order.

    /** How many unanswered requests the application may have at once. */
    public final int maxUnanswered;

    /** Of how many unanswered requests the whole exchange is kept. Of the rest, only what frames their responses is. */
    public final int maxRemembered;

    /** Whether a request waits while the channel is not writable. */
    public final boolean holdsWhileUnwritable;

    /** Whether a request may follow an upgrade or CONNECT that has no answer yet. */
    public final boolean allowsRequestBehindOffer;

    /** Whether a request may follow the one that either side has called the last. */
    public final boolean allowsRequestAfterLast;

    /** Whether a response that answers no request is an ordinary one. */
    public final boolean allowsResponseWithoutRequest;

    /** Whether a request is taken to have no body once its expectation is turned down, instead of being the last. */
    public final boolean expectsNoBodyAfterFailedExpectation;

    // Switching protocols.

    /** Whether a 101 may answer a request that offered no upgrade. */
    public final boolean allows101WithoutOffer;

    /** Whether a 101 that names HTTP/1.x is followed by the final response (RFC 2817 section 3.3). */
    public final boolean staysInHttpAfter101ToHttp;

    /** Whether HTTP goes on inside an accepted CONNECT. */
    public final boolean staysInHttpAfterConnect;

    /** Whether a head that is written after a switch is still encoded. */
    public final boolean encodesAfterSwitch;

    /** Whether the start of a head that was read behind an offer is kept for the codec's replacement, however late. */
    public final boolean keepsPartialHeadAtSwitch;

    /** Whether the 101 of the WebSocket draft hixie-76 has a body. */
    public final boolean readsHixieAnswer;

    // Faults.

    /** Whether a malformed message reaches the handlers as a failed one. */
    public final boolean deliversMalformed;

    /** Whether a message that the defaults would refuse or fail is reported. */
    public final boolean reportsViolations;

    /** Whether it is an error when input ends inside a message. */
    public final boolean refusesCutOffMessage;

    /** Whether a body without a length is whole after any close, even a reset or our own. */
    public final boolean trustsAnyEndOfBody;

    /** How a client reports a close that leaves a request unanswered. */
    public final MissingResponse missingResponse;

    // Closing.

    /** Whether the codec closes after an exchange that either side has called the last. */
    public final boolean closesAfterLastExchange;

    /** Whether a CONNECT that is refused is the last exchange. */
    public final boolean closesAfterRefusedConnect;

    /** Whether the codec closes after a response that only a close can delimit. It must if the framing was its own. */
    public final boolean closesAfterUnframedBody;

    /** Whether the codec closes once input has ended and nothing is owed. */
    public final boolean closesAtEndOfInput;

    /** How long a server may write nothing while held requests would hide the peer's close. Never zero. */
    public final Duration hiddenEndTimeout;

    private Policy(Http1Config config, Http1Config sending, Shape shape) {
        this.config = config;
        this.sending = sending;
        this.shape = shape;
        Role role = shape.role;
        boolean sansIo = shape == Shape.SANS_IO_SERVER;
        boolean managed = sansIo || config.manageConnection();
        boolean hasNoDepth = shape == Shape.SERVER_HALVES && !needsToSeeResponses(config);

        framesMessages = sansIo || sending.manageFraming();
        sendsAsWritten = !framesMessages;
        withholdsInterimFromHttp10 = framesMessages;
        sentLeniencies = framesMessages ? OutgoingLeniencies.of(role, config) : OutgoingLeniencies.AS_WRITTEN;
        addsDate = config.dateField() || sending.dateField();
        addsConnectionField = managed;
        answersExpectation = config.continueImmediately();
        checksSentHost = config.validateHost();

        mergesChunks = config.mergeChunks();

        maxUnanswered = hasNoDepth ? Integer.MAX_VALUE : config.maxPipelinedRequests();
        maxRemembered = hasNoDepth ? config.maxPipelinedRequests() : Integer.MAX_VALUE;
        holdsWhileUnwritable = config.holdRequests();
        allowsRequestBehindOffer = role == Role.SERVER ? !config.holdRequests() : !managed;
        allowsRequestAfterLast = !managed;
        allowsResponseWithoutRequest = !managed;
        expectsNoBodyAfterFailedExpectation = !managed;

        allows101WithoutOffer = !managed;
        staysInHttpAfter101ToHttp = !managed;
        staysInHttpAfterConnect = !sansIo
                && (role == Role.SERVER ? config.parseRequestsAfterConnect() : config.parseResponsesAfterConnect());
        encodesAfterSwitch = !managed;
        keepsPartialHeadAtSwitch = !managed;
        readsHixieAnswer = !managed;

        deliversMalformed =
                role == Role.SERVER ? config.deliverMalformedRequests() : config.deliverMalformedResponses();
        reportsViolations =
                ConfigAccess.get().isReportOnly(config) || ConfigAccess.get().isReportOnly(sending);
        refusesCutOffMessage = config.strictEndOfInput();
        trustsAnyEndOfBody = !config.strictEndOfInput();
        missingResponse = MissingResponse.under(config);

        closesAfterLastExchange = managed;
        closesAfterRefusedConnect = managed && !config.keepAliveAfterRefusedConnect();
        closesAfterUnframedBody = managed || framesMessages;
        closesAtEndOfInput = managed;
        hiddenEndTimeout = config.halfCloseTimeout().isZero()
                ? Http1Config.defaults().halfCloseTimeout()
                : config.halfCloseTimeout();
    }

    /**
     * Otherwise replies may pass by a separate encoder, as they may with the stock halves, and a request that waited for
     * one would wait for ever. A depth that the user chose always holds.
     */
    private static boolean needsToSeeResponses(Http1Config config) {
        return config.holdRequests()
                || config.manageConnection()
                || config.manageFraming()
                || !ConfigAccess.get().hasInheritedDepth(config);
    }

    public static Policy of(Http1Config config, Shape shape) {
        return of(config, config, shape);
    }

    /** The policy of this connection with an encoder that has a configuration of its own, or has none. */
    public Policy withEncoder(@Nullable Http1Config own) {
        Http1Config encoders = own == null ? config : own;
        return encoders.equals(sending) ? this : of(config, encoders, shape);
    }

    @SuppressWarnings("EnumOrdinal")
    private static Policy of(Http1Config config, Http1Config sending, Shape shape) {
        int slot = (31 * config.hashCode() + 2 * sending.hashCode() + shape.ordinal()) & (RECENT.length - 1);
        Policy policy = RECENT[slot];
        if (policy == null
                || policy.shape != shape
                || !policy.config.equals(config)
                || !policy.sending.equals(sending)) {
            policy = new Policy(config, sending, shape);
            RECENT[slot] = policy;
        }
        return policy;
    }
}
