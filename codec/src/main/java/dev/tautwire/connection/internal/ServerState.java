package dev.tautwire.connection.internal;

import static dev.tautwire.connection.internal.ServerStates.ABANDONED;
import static dev.tautwire.connection.internal.ServerStates.AFTER_LAST;
import static dev.tautwire.connection.internal.ServerStates.APPLICATION;
import static dev.tautwire.connection.internal.ServerStates.BODY;
import static dev.tautwire.connection.internal.ServerStates.CLOSED;
import static dev.tautwire.connection.internal.ServerStates.CONTINUE;
import static dev.tautwire.connection.internal.ServerStates.DISCARD;
import static dev.tautwire.connection.internal.ServerStates.DRAINING;
import static dev.tautwire.connection.internal.ServerStates.ENDED;
import static dev.tautwire.connection.internal.ServerStates.END_PENDING;
import static dev.tautwire.connection.internal.ServerStates.FRESH;
import static dev.tautwire.connection.internal.ServerStates.FULL;
import static dev.tautwire.connection.internal.ServerStates.HEAD;
import static dev.tautwire.connection.internal.ServerStates.HELD;
import static dev.tautwire.connection.internal.ServerStates.LAST_EXCHANGE;
import static dev.tautwire.connection.internal.ServerStates.LINGERING;
import static dev.tautwire.connection.internal.ServerStates.MISLEADING;
import static dev.tautwire.connection.internal.ServerStates.NOTHING;
import static dev.tautwire.connection.internal.ServerStates.OFFER;
import static dev.tautwire.connection.internal.ServerStates.OPEN;
import static dev.tautwire.connection.internal.ServerStates.REFUSAL;
import static dev.tautwire.connection.internal.ServerStates.REMOVED;
import static dev.tautwire.connection.internal.ServerStates.REQUEST_WAITING;
import static dev.tautwire.connection.internal.ServerStates.RESPONSE;
import static dev.tautwire.connection.internal.ServerStates.SAID_LAST;
import static dev.tautwire.connection.internal.ServerStates.SPENT;
import static dev.tautwire.connection.internal.ServerStates.TUNNEL;
import static dev.tautwire.connection.internal.ServerStates.UNSEEN;
import static dev.tautwire.connection.internal.ServerStates.UNSENDABLE_REFUSAL;

import dev.tautwire.connection.internal.ServerLife.Action;
import dev.tautwire.connection.internal.ServerLife.Deadline;
import dev.tautwire.connection.internal.ServerLife.Fact;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.head.Head;
import dev.tautwire.wire.head.RequestHead;
import dev.tautwire.wire.head.RequestParser;
import org.jspecify.annotations.Nullable;

/**
 * Where one server connection stands: its unfinished exchanges, and its place in the table of {@link ServerLife}. Input
 * and output report facts here. A fact changes state and calls nobody.
 *
 * <p>Requests join a queue of exchanges, and responses finish them from the front. With standalone handlers, or after an
 * upgrade, the decoder or the encoder may be missing.
 */
public final class ServerState {
    // How far the decoder is. Whether a head may be read now depends on the exchanges too: see reading().
    private static final int NO_DECODER = 0;
    private static final int BETWEEN_REQUESTS = 1;
    private static final int IN_HEAD = 2;
    private static final int IN_BODY = 3;
    private static final int IN_BODY_BEFORE_TUNNEL = 4;
    private static final int IN_TUNNEL = 5;
    private static final int STOPPED = 6;
    private static final int LEAVING = 7;

    private final ExchangeQueue exchanges = new ExchangeQueue(Role.SERVER);

    private Policy policy;
    private long life = ServerLife.INITIAL;
    private long buffer = SPENT;
    private int decoder = NO_DECODER;
    private int encoders;
    private long requests;
    /** The requests between the first exchange and the second. Null while there has been none. */
    private @Nullable ForgottenRequests forgotten;

    /** The exchange whose refusal waits for its turn. */
    private @Nullable Exchange refused;

    public ServerState(Policy policy) {
        this.policy = policy;
    }

    /** What to do now. A peer that does not read its responses is congested, and gets no more of them. */
    public Action next(boolean congested) {
        return ServerLife.action(life | buffer | reading(congested) | owed());
    }

    /** The timer that must run. A connection is blind while it has stopped reading though its peer takes output. */
    public Deadline deadline(boolean blind) {
        return ServerLife.deadline(life | (blind ? FULL : buffer) | owed());
    }

    long reading(boolean congested) {
        return switch (decoder) {
            case BETWEEN_REQUESTS, IN_HEAD -> encoders == 0 ? HEAD : turn(congested);
            case IN_BODY, IN_BODY_BEFORE_TUNNEL -> BODY;
            case IN_TUNNEL -> TUNNEL;
            case LEAVING -> REMOVED;
            default -> DISCARD;
        };
    }

    private long turn(boolean congested) {
        if (!exchanges.isEmpty()) {
            Exchange latest = exchanges.last();
            if (exchanges.first().hasSwitched() || (latest.mightSwitch() && !policy.allowsRequestBehindOffer)) {
                return OFFER;
            }
            if (endsInput(latest)) {
                return latest.mightSwitch() ? OFFER : AFTER_LAST;
            }
            if (exchanges.size() >= policy.maxUnanswered || isDraining()) {
                return HELD;
            }
        }
        return congested && policy.holdsWhileUnwritable ? HELD : HEAD;
    }

    long owed() {
        if (encoders == 0) {
            return refused == null ? UNSEEN : UNSENDABLE_REFUSAL;
        }
        if (exchanges.isEmpty()) {
            return closesAtEndOfInput() ? NOTHING : UNSEEN;
        }
        if (isRefusalDue()) {
            return REFUSAL;
        }
        if (policy.answersExpectation && exchanges.first().awaitsContinue()) {
            return CONTINUE;
        }
        return closesAtEndOfInput() ? RESPONSE : UNSEEN;
    }

    /** Whether no request is read after this one. */
    private boolean endsInput(Exchange exchange) {
        return !exchange.keepAlive() && (!policy.allowsRequestAfterLast || exchange.isCloseDemanded() || isDraining());
    }

    /** Whether the codec closes after this exchange. */
    private boolean endsConnection(Exchange exchange) {
        return !exchange.keepAlive() && (policy.closesAfterLastExchange || exchange.isCloseDemanded() || isDraining());
    }

    private boolean closesAtEndOfInput() {
        return policy.closesAtEndOfInput || isDraining();
    }

    private boolean isDraining() {
        return (life & DRAINING) != 0;
    }

    private boolean isRefusalDue() {
        return refused != null && refused.equals(exchanges.first());
    }

    public void report(Fact fact) {
        life = ServerLife.after(life, fact);
        if ((life & (OPEN | ABANDONED)) == 0) {
            stopReading();
        }
    }

    // The halves.

    public void decoderAdded() {
        decoder = BETWEEN_REQUESTS;
    }

    public void decoderRemoved() {
        decoder = LEAVING;
    }

    /** What the removed decoder had buffered is gone. */
    public void handedOver() {
        decoder = NO_DECODER;
        buffer = SPENT;
    }

    /**
     * An encoder may bring a configuration of its own. Encoders are counted, since a replacement is added before the one
     * that it replaces is removed.
     */
    public void encoderAdded(@Nullable Http1Config own) {
        encoders++;
        policy = policy.withEncoder(own);
    }

    public void encoderRemoved() {
        encoders--;
    }

    // Input.

    /** Says whether the buffer has bytes that the decoder has not looked at. */
    public void setFreshInput(boolean fresh) {
        buffer = fresh ? FRESH : SPENT;
    }

    /** Looking ahead has found a request. */
    public void requestWaiting() {
        buffer = REQUEST_WAITING;
    }

    public void headBegun() {
        decoder = IN_HEAD;
    }

    public void headRead(RequestHead head) {
        beginExchange().request(head);
        decoder = IN_BODY;
        if (head.bodyLength() == 0) {
            requestEnded();
        }
    }

    /** A head is failed or refused next. Without a parser, it is one that has yet to arrive. */
    public void headUnreadable(@Nullable RequestParser parser) {
        beginExchange().unreadableRequest(parser);
    }

    private Exchange beginExchange() {
        requests++;
        if (encoders == 0) {
            exchanges.clear();
            forgotten = null;
        } else if (exchanges.size() >= policy.maxRemembered) {
            forgotten = forgotten == null ? new ForgottenRequests() : forgotten;
            forgotten.add(exchanges.removeSecond());
        }
        return exchanges.add();
    }

    public void bodyRead() {
        exchanges.last().requestData();
    }

    public void requestEnded() {
        Exchange exchange = exchanges.last();
        exchange.endOfMessage(Role.CLIENT);
        decoder = decoder == IN_BODY_BEFORE_TUNNEL ? IN_TUNNEL : BETWEEN_REQUESTS;
        if (!exchange.awaitsResponse()) {
            retireFinished();
        } else if (endsInput(exchange) && !exchange.mightSwitch()) {
            report(Fact.PEER_SAID_LAST);
            if (encoders == 0) {
                stopReading();
            }
        }
    }

    /** The latest request cannot be read further. The application may still answer it. */
    public void requestFailed() {
        exchanges.last().fail(Role.CLIENT);
        stopReading();
        retireFinished();
    }

    /** The latest request is to be refused, after the responses that are owed before it. */
    public void requestRefused() {
        refused = exchanges.last();
        requestFailed();
    }

    /** The application says that the next input begins a request, even if the last has failed or its body is missing. */
    public void restartReading() {
        if (isReadingBody()) {
            requestEnded();
        } else if (isOpen() && refused == null && (decoder == IN_HEAD || (decoder == STOPPED && (life & ENDED) == 0))) {
            decoder = BETWEEN_REQUESTS;
        }
    }

    /** What is buffered, and all that follows, is to be dropped. */
    public void stopReading() {
        if (!isReading()) {
            return;
        }
        if (isReadingBody()) {
            life = ServerLife.after(life, Fact.INPUT_DROPPED);
        }
        decoder = STOPPED;
        buffer = FRESH;
    }

    /** Whatever follows the current request is another protocol's. */
    public void tunnelOpened() {
        if (isReading()) {
            buffer = isInsideHead() && !policy.keepsPartialHeadAtSwitch ? FRESH : buffer;
            decoder = isReadingBody() ? IN_BODY_BEFORE_TUNNEL : IN_TUNNEL;
        }
    }

    // Output.

    /**
     * A response is about to be encoded. Returns its exchange. One that answers nothing ends the connection, since the
     * peer would take it for the answer to its next request; unless no request ever came through here.
     */
    public Exchange beginResponse() {
        if (exchanges.isEmpty()) {
            Exchange exchange = exchanges.add();
            if (requests == 0 || !hasDecoder() || policy.allowsResponseWithoutRequest) {
                exchange.assumeWholeGet();
            }
        }
        if (isDraining() && (exchanges.size() == 1 || !exchanges.first().keepAlive())) {
            exchanges.first().demandClose();
        }
        return exchanges.first();
    }

    /** Lets an encoder go on in HTTP after a switch, as the stock one does. Returns whether there was one to forget. */
    public boolean leaveTunnel() {
        boolean leaves = policy.encodesAfterSwitch
                && !exchanges.isEmpty()
                && exchanges.first().hasSwitched();
        if (leaves) {
            exchanges.removeFirst();
        }
        return leaves;
    }

    /** A final response has begun, with a body of this {@link Head#bodyLength()}. */
    public void responseBodyBegun(long length) {
        if (length == Head.UNTIL_CLOSE) {
            report(Fact.CLOSE_DELIMITED_BODY_BEGUN);
        }
    }

    public void responseEnded() {
        Exchange exchange = exchanges.first();
        exchange.endOfMessage(Role.SERVER);
        if (!hasDecoder() && exchange.isSendingBody(Role.CLIENT)) {
            exchange.endOfMessage(Role.CLIENT);
        }
        if (wouldCloseMislead() && !endsConnection(exchange)) {
            report(Fact.CLOSE_DELIMITED_BODY_LEFT_OPEN);
        }
        retireFinished();
    }

    private void retireFinished() {
        while (!exchanges.isEmpty() && exchanges.first().isOver() && !isRefusalDue()) {
            if (endsConnection(exchanges.first())) {
                report(Fact.LAST_EXCHANGE_OVER);
                return;
            }
            if (exchanges.first().isSendingBody(Role.CLIENT)) {
                // The application has kept the connection, so the body is still read.
                return;
            }
            if (forgotten == null || forgotten.isEmpty()) {
                exchanges.removeFirst();
            } else {
                forgotten.removeInto(exchanges.renewFirst());
            }
        }
    }

    // Questions.

    public Policy policy() {
        return policy;
    }

    /** Whether a response could begin now. */
    public boolean awaitsResponse() {
        return exchanges.isEmpty() || exchanges.first().awaitsResponse();
    }

    /** The exchange of the latest request, unless it is over. */
    public @Nullable Exchange latestExchange() {
        return exchanges.isEmpty() ? null : exchanges.last();
    }

    /** Whether the latest request is the only one without a whole response. */
    public boolean isLatestFirst() {
        return exchanges.size() == 1;
    }

    /** Whether there has been a request, or a response is under way without one. */
    public boolean hasBeenUsed() {
        return requests > 0 || !exchanges.isEmpty() || !hasDecoder();
    }

    public boolean hasDecoder() {
        return decoder != NO_DECODER && decoder != LEAVING;
    }

    public boolean hasEncoder() {
        return encoders > 0;
    }

    /** Whether input is still of use. */
    public boolean isReading() {
        return hasDecoder() && decoder != STOPPED;
    }

    public boolean isInsideHead() {
        return decoder == IN_HEAD;
    }

    public boolean isReadingBody() {
        return decoder == IN_BODY || decoder == IN_BODY_BEFORE_TUNNEL;
    }

    public boolean isTunnelling() {
        return decoder == IN_TUNNEL;
    }

    /** Whether input has arrived that the decoder has yet to deal with. */
    public boolean hasUnreadInput() {
        return buffer != SPENT;
    }

    /** Whether it is still unknown if the next input is HTTP. */
    public boolean isBehindOffer() {
        return reading(false) == OFFER;
    }

    /** Whether input is waiting that would be decoded if it were its turn. */
    public boolean isHoldingInput() {
        return hasUnreadInput() && reading(true) == HELD;
    }

    /** Whether input has ended, and handlers have not been told. */
    public boolean isEndPending() {
        return (life & END_PENDING) != 0;
    }

    /** Whether the connection may carry more exchanges. */
    public boolean isOpen() {
        return (life & OPEN) != 0;
    }

    public boolean acceptsWrites() {
        return (life & (OPEN | LAST_EXCHANGE)) != 0;
    }

    /** Whether the application's close is the only reason for closing. */
    public boolean isClosedByApplication() {
        return (life & APPLICATION) != 0;
    }

    public boolean hasPeerEnded() {
        return (life & ENDED) != 0;
    }

    public boolean isLingering() {
        return (life & LINGERING) != 0;
    }

    public boolean isClosed() {
        return (life & CLOSED) != 0;
    }

    /** Whether the peer would take a close for the end of a response that it has not been sent whole. */
    public boolean wouldCloseMislead() {
        return (life & MISLEADING) != 0;
    }

    /** Whether a close must be a reset for now, since it would end a response that only the codec may end. */
    public boolean mustCloseByReset() {
        return wouldCloseMislead() && (!isOpen() || (hasEncoder() && (policy.closesAfterUnframedBody || isDraining())));
    }

    /** Whether nothing has happened that calls for a timer or a close. */
    public boolean isRoutine() {
        return (life & ~(ServerLife.INITIAL | SAID_LAST | DRAINING)) == 0;
    }
}
