package dev.tautwire.netty;

import dev.tautwire.connection.internal.Exchange;
import dev.tautwire.connection.internal.ExchangeQueue;
import dev.tautwire.wire.LocalProtocolException;
import dev.tautwire.wire.Role;
import dev.tautwire.wire.Violation;
import org.jspecify.annotations.Nullable;

/**
 * Pairs the responses of a client connection with its requests. An exchange leaves the queue when both its messages
 * have ended, unless it was the connection's last. With standalone handlers, either half may be missing.
 */
final class ClientSession {
    private final ExchangeQueue exchanges = new ExchangeQueue(Role.CLIENT);
    private @Nullable ClientOutput output;
    private boolean hasInput;
    private boolean ended;
    private boolean closedLocally;
    private boolean transportFailed;

    void attach(@Nullable ClientOutput half) {
        output = half;
    }

    void attachInput(boolean attached) {
        hasInput = attached;
    }

    /**
     * The exchange for a new request, which counts only once it has been told of that request.
     *
     * @throws LocalProtocolException if the request could never be answered
     */
    Exchange beginRequest() {
        if (!hasInput) {
            exchanges.clear();
        }
        if (ended
                || (!exchanges.isEmpty()
                        && !(exchanges.first().keepAlive() && exchanges.last().mayBeFollowed()))) {
            throw new LocalProtocolException(Violation.OUT_OF_TURN, "the connection is ending, or may switch protocol");
        }
        return exchanges.add();
    }

    /** The request that was begun last was refused before any of it was sent. */
    void cancelRequest() {
        exchanges.removeLast();
    }

    /** Returns whether another protocol follows. */
    boolean endRequest() {
        Exchange exchange = exchanges.last();
        exchange.endOfMessage(Role.CLIENT);
        retireFinished();
        return exchange.hasSwitched();
    }

    /** The exchange that the next head answers; null if none is owed. */
    @Nullable
    Exchange exchangeToRead() {
        if (output == null && exchanges.isEmpty()) {
            Exchange assumed = exchanges.add();
            assumed.assumeRequest("GET", true);
            assumed.endOfMessage(Role.CLIENT);
        }
        return isResponseOwed() ? exchanges.first() : null;
    }

    /** Whether a response may begin now. */
    boolean expectsResponse() {
        return (output == null && exchanges.isEmpty()) || isResponseOwed();
    }

    private boolean isResponseOwed() {
        return !exchanges.isEmpty() && exchanges.first().awaitsResponse();
    }

    /** Whether a request that was really sent has had no response. */
    boolean hasUnansweredRequest() {
        return output != null && !exchanges.isEmpty() && exchanges.last().awaitsResponse();
    }

    /** A final response has begun, or the protocol has switched. */
    void answered(Exchange exchange) {
        if (output != null) {
            output.answered(exchange, exchanges.last().mightSwitch());
        }
    }

    void endResponse() {
        exchanges.first().endOfMessage(Role.SERVER);
        retireFinished();
    }

    private void retireFinished() {
        if (exchanges.first().isOver() && exchanges.first().keepAlive()) {
            exchanges.removeFirst();
        }
    }

    /** No further exchange is possible. */
    void end() {
        ended = true;
    }

    void closeLocally() {
        closedLocally = true;
        end();
    }

    boolean isClosedLocally() {
        return closedLocally;
    }

    /** An error below us, such as a reset: the close that follows does not show that a body is whole. */
    void transportFailed() {
        transportFailed = true;
    }

    boolean hasTransportFailed() {
        return transportFailed;
    }

    boolean isReusable() {
        return !ended && exchanges.isEmpty();
    }
}
