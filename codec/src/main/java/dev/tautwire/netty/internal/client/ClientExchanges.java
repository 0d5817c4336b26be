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

    boolean isOpen() {
        try (Hold held = lock.acquire()) {
            return life.isOpen();
        }
    }

    boolean acceptsWrites() {
        try (Hold held = lock.acquire()) {
            return life.acceptsWrites();
        }
    }

    boolean isTransportSound() {
        try (Hold held = lock.acquire()) {
            return life.transport() == Transport.SOUND;
        }
    }

    boolean isReusable() {
        try (Hold held = lock.acquire()) {
            return life.isOpen() && life.reading() == Reading.HEAD && queue.isEmpty();
        }
    }

    /**
     * Completes the head that is in the writer, as {@link OutgoingHeads#completeRequest} does, and queues its exchange.
     *
     * @throws LocalProtocolException if the request is invalid, or could never be answered
     */
    void beginRequest(HeadWriter writer, BodyEncoder body, long length) {
        try (Hold held = lock.acquire()) {
            if (life.reading() == Reading.UNSEEN) {
                queue.clear();
            }
            if (queue.isEmpty() ? life.reading() == Reading.SURPLUS : !mayPipeline()) {
                throw new LocalProtocolException(
                        Violation.OUT_OF_TURN, "the connection is ending, or may switch protocol");
            }
            Exchange exchange = add();
            try {
                OutgoingHeads.completeRequest(exchange, writer, body, length);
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

    private boolean mayPipeline() {
        return life.reading() != Reading.SURPLUS
                && queue.first().keepAlive()
                && queue.last().mayBeFollowed();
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
    Exchange toAnswer() {
        try (Hold held = lock.acquire()) {
            if (assumesRequest()) {
                Exchange assumed = add();
                assumed.assumeRequest("GET", true);
                assumed.endOfMessage(Role.CLIENT);
            }
            return isResponseDue() ? queue.first() : null;
        }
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

    /** Whether a request that was really sent has had no response. */
    boolean hasUnansweredRequest() {
        try (Hold held = lock.acquire()) {
            return life.writing() != Writing.UNSEEN
                    && !queue.isEmpty()
                    && queue.last().awaitsResponse();
        }
    }

    void beginResponse(Exchange exchange, ResponseHead head, boolean hasBody) {
        try (Hold held = lock.acquire()) {
            exchange.response(head);
            if (exchange.hasSwitched()) {
                life.report(Fact.SWITCHED);
            } else if (hasBody) {
                life.report(Fact.RESPONSE_BODY_BEGAN);
            }
        }
    }

    void endResponse() {
        try (Hold held = lock.acquire()) {
            queue.first().endOfMessage(Role.SERVER);
            life.report(Fact.RESPONSE_ENDED);
            retireFinished();
        }
    }

    private void retireFinished() {
        if (queue.first().isOver() && queue.first().keepAlive()) {
            queue.removeFirst();
        }
    }
}
