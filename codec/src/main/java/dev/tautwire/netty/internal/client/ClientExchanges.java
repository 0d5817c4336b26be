package dev.tautwire.netty.internal.client;

import dev.tautwire.connection.internal.ClientLife;
import dev.tautwire.connection.internal.ClientLife.Action;
import dev.tautwire.connection.internal.ClientLife.Fact;
import dev.tautwire.connection.internal.ClientLife.Reading;
import dev.tautwire.connection.internal.ClientLife.Transport;
import dev.tautwire.connection.internal.ClientLife.Writing;
import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.ExchangeQueue;
import dev.tautwire.connection.internal.OutgoingHeads;
import dev.tautwire.connection.internal.Policy;
import dev.tautwire.netty.internal.client.HalvesLock.Hold;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import dev.tautwire.wire.body.BodyEncoder;
import dev.tautwire.wire.head.HeadWriter;
import dev.tautwire.wire.head.ResponseHead;
import org.jspecify.annotations.Nullable;

/**
 * The state that the two halves of a client share. It pairs responses with requests, tells {@link ClientLife} of each
 * step, and calls nobody else. An exchange leaves the queue when both its messages have ended, unless it was the
 * connection's last.
 */
@SuppressWarnings("try") // A Hold is only there to be closed.
final class ClientExchanges {
    private final ExchangeQueue queue = new ExchangeQueue(Role.CLIENT);
    private final ClientLife life = new ClientLife();
    private final HalvesLock lock;

    /** Stands in for the request of a response that has none. Null until there has been such a response. */
    private @Nullable Exchange unrequested;

    ClientExchanges(HalvesLock lock) {
        this.lock = lock;
    }

    void report(Fact fact) {
        try (Hold held = lock.acquire()) {
            life.report(fact);
        }
    }

    Action nextAction() {
        try (Hold held = lock.acquire()) {
            return life.nextAction();
        }
    }

    Reading reading() {
        try (Hold held = lock.acquire()) {
            return life.reading();
        }
    }

    Writing writing() {
        try (Hold held = lock.acquire()) {
            return life.writing();
        }
    }

    boolean isAwaitingRead() {
        try (Hold held = lock.acquire()) {
            return life.life() == ClientLife.Life.AWAITING_READ;
        }
    }

    boolean isOpen() {
        try (Hold held = lock.acquire()) {
            return life.isOpen();
        }
    }

    boolean acceptsWrites(Policy policy) {
        try (Hold held = lock.acquire()) {
            return life.acceptsWrites() || (!policy.closesAtEndOfInput && life.hasOnlyPeerEnded());
        }
    }

    boolean isTransportSound() {
        try (Hold held = lock.acquire()) {
            return life.transport() == Transport.SOUND;
        }
    }

    boolean isReusable() {
        try (Hold held = lock.acquire()) {
            return life.isOpen() && life.reading() == Reading.HEAD && queue.isEmpty() && unrequested == null;
        }
    }

    /**
     * Completes the head that is in the writer, as {@link OutgoingHeads#completeRequest} does, and queues its exchange.
     *
     * @throws LocalProtocolException if the request is invalid, or could never be answered
     */
    void beginRequest(Object request, HeadWriter writer, BodyEncoder body, long length, Policy policy) {
        try (Hold held = lock.acquire()) {
            if (life.reading() == Reading.UNSEEN) {
                queue.clear();
            }
            if (!mayFollow(policy)) {
                throw outOfTurnRequest();
            }
            Exchange exchange = add();
            if (policy.reportsViolations) {
                exchange.request = request;
            }
            try {
                if (policy.framesMessages) {
                    OutgoingHeads.completeRequest(exchange, writer, body, length);
                } else {
                    OutgoingHeads.completeRequestAsWritten(exchange, writer, body);
                }
            } catch (RuntimeException refused) {
                queue.removeLast();
                throw refused;
            }
            // The end of a request without a body is no bytes, and callers often omit it. So nothing waits for it.
            if (writer.request().bodyLength() != 0) {
                life.report(Fact.REQUEST_BODY_BEGAN);
            }
        }
    }

    static LocalProtocolException outOfTurnRequest() {
        return new LocalProtocolException(Violation.OUT_OF_TURN, "the connection is ending, or may switch protocol");
    }

    private boolean mayFollow(Policy policy) {
        return (!isEnding() || policy.allowsRequestAfterLast)
                && (!isSwitchPossible() || policy.allowsRequestBehindOffer);
    }

    private boolean isEnding() {
        return life.reading() == Reading.SURPLUS
                || (!queue.isEmpty()
                        && !(queue.first().keepAlive() && queue.last().keepAlive()));
    }

    boolean isEndingOrSwitching() {
        try (Hold held = lock.acquire()) {
            return life.reading() != Reading.UNSEEN && (isEnding() || isSwitchPossible());
        }
    }

    /** The oldest request of an unfinished exchange, if it was kept. */
    @Nullable
    Object oldestRequest() {
        try (Hold held = lock.acquire()) {
            return queue.isEmpty() ? null : queue.first().request;
        }
    }

    private Exchange add() {
        if (queue.isEmpty()) {
            life.report(Fact.FRESH_START);
        }
        return queue.add();
    }

    /** Whether a request's head has been sent, and its end has not. */
    boolean isInsideRequest() {
        try (Hold held = lock.acquire()) {
            return life.writing() != Writing.TUNNEL
                    && !queue.isEmpty()
                    && queue.last().isSendingBody(Role.CLIENT);
        }
    }

    /** Returns {@link #isSwitchPossible}. */
    boolean endRequest() {
        try (Hold held = lock.acquire()) {
            queue.last().endOfMessage(Role.CLIENT);
            life.report(Fact.REQUEST_ENDED);
            retireFinished();
            return isSwitchPossible();
        }
    }

    /** Whether the last request offered another protocol, and has not been declined. */
    boolean isSwitchPossible() {
        try (Hold held = lock.acquire()) {
            return !queue.isEmpty()
                    && (queue.last().mightSwitch() || queue.last().hasSwitched());
        }
    }

    /** The exchange that the next head answers; null if none is due. Without an encoder, a GET is assumed. */
    @Nullable
    Exchange toAnswer(Policy policy) {
        try (Hold held = lock.acquire()) {
            if (assumesRequest()) {
                add().assumeWholeGet();
            }
            if (isResponseDue()) {
                return queue.first();
            }
            return policy.allowsResponseWithoutRequest ? outOfTurn() : null;
        }
    }

    /** For a response that follows the connection's last, or that no request has asked for. */
    private Exchange outOfTurn() {
        while (queue.size() > 1 && queue.first().isOver()) {
            queue.removeFirst();
            queue.first().disableKeepAlive();
        }
        if (isResponseDue()) {
            return queue.first();
        }
        unrequested = new Exchange(Role.CLIENT).assumeWholeGet();
        return unrequested;
    }

    /** Whether a response may begin now. */
    boolean expectsResponse() {
        try (Hold held = lock.acquire()) {
            return assumesRequest() || isResponseDue();
        }
    }

    private boolean assumesRequest() {
        return queue.isEmpty() && life.writing() == Writing.UNSEEN;
    }

    private boolean isResponseDue() {
        return !queue.isEmpty() && queue.first().awaitsResponse();
    }

    /** Whether a request that was really sent has had no response, or only part of one. */
    boolean hasUnansweredRequest() {
        try (Hold held = lock.acquire()) {
            return life.writing() != Writing.UNSEEN
                    && !queue.isEmpty()
                    && !queue.first().hasSwitched()
                    && (queue.last().awaitsResponse() || queue.last().isSendingBody(Role.SERVER));
        }
    }

    /** Reports a head. Without a body, that is the whole response. Returns whether it has ended a final response. */
    boolean beginResponse(Exchange exchange, ResponseHead head, boolean hasBody, Policy policy) {
        try (Hold held = lock.acquire()) {
            exchange.response(head, policy);
            if (hasBody) {
                life.report(Fact.RESPONSE_BODY_BEGAN);
            } else if (!exchange.awaitsResponse()) {
                return end(exchange);
            }
            return false;
        }
    }

    /** Reports the end of a body. Returns whether HTTP goes on. */
    boolean endResponse() {
        try (Hold held = lock.acquire()) {
            return end(beingAnswered());
        }
    }

    private boolean end(Exchange exchange) {
        life.report(Fact.RESPONSE_ENDED);
        if (exchange.hasSwitched()) {
            life.report(Fact.SWITCHED);
            return false;
        }
        exchange.endOfMessage(Role.SERVER);
        retireFinished();
        return true;
    }

    /** The exchange whose body is being read. */
    private Exchange beingAnswered() {
        return unrequested != null && (unrequested.isSendingBody(Role.SERVER) || unrequested.hasSwitched())
                ? unrequested
                : queue.first();
    }

    /** The response under way is delivered as failed. */
    void failResponse() {
        try (Hold held = lock.acquire()) {
            if (life.reading() == Reading.BODY) {
                beingAnswered().abandonResponse();
            } else if (isResponseDue()) {
                queue.first().abandonResponse();
            }
            life.report(Fact.RESPONSE_FAILED);
        }
    }

    /** Gives up a body that is under way, or gets over a failure. */
    void restartReading() {
        try (Hold held = lock.acquire()) {
            if (life.reading() == Reading.BODY) {
                beingAnswered().abandonResponse();
            } else if (life.reading() != Reading.AFTER_FAILURE) {
                return;
            }
            if (!queue.isEmpty() && queue.first().isOver() && !queue.first().isSendingBody(Role.CLIENT)) {
                queue.removeFirst();
            }
            life.report(Fact.READING_RESTARTED);
        }
    }

    private void retireFinished() {
        if (!queue.isEmpty() && queue.first().isOver() && queue.first().keepAlive()) {
            queue.removeFirst();
        }
    }
}
