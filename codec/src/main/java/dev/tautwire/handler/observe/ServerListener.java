package dev.tautwire.handler.observe;

import dev.tautwire.netty.ViolationReport;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpRequest;

/**
 * Callbacks for a server's connections and requests. They run on each connection's event loop, so a listener must be
 * thread-safe and must not block. An exception from a listener is logged, and affects neither the connection nor other
 * listeners.
 *
 * <p>Every exchange ends in exactly one call, of {@link #responseSent} or {@link #exchangeCutOff}.
 *
 * @see ServerListeners
 */
public interface ServerListener {
    /** A connection was accepted. Nothing has been read from it, not even a PROXY header. */
    default void connectionOpened(Channel channel) {}

    /** A connection closed, in whichever protocol it had switched to. */
    default void connectionClosed(Channel channel) {}

    /** A request's headers arrived. Do not keep the request after this call. */
    default void requestReceived(ObservedExchange exchange, HttpRequest request) {}

    /**
     * The codec refused a request. If the error is in the request line or headers, {@link #requestReceived} was not
     * called. If it is in the body and the application has already answered, the exchange may have ended before.
     *
     * <p>It is also called when the codec delivers a message with a failed decoder result, as under the preset. Then
     * {@link #requestReceived} comes first even for a malformed head, and the response is the application's.
     */
    default void requestRefused(ObservedExchange exchange, RemoteProtocolException cause) {}

    /** The last byte of a response or protocol switch was written, or the codec sent its own error response. */
    default void responseSent(ObservedExchange exchange) {}

    /** The connection ended before the whole of a response was sent. */
    default void exchangeCutOff(ObservedExchange exchange) {}

    /** A request needed a leniency. For a head, this comes before {@link #requestReceived}. */
    default void leniencyUsed(Channel channel, Leniency leniency) {}

    /**
     * Under {@link dev.tautwire.wire.Http1Config#reportOnly()}, the defaults would have refused this exchange's request
     * or failed its response. For a head, this comes after {@link #requestReceived}. For a body that the application
     * has already answered, the exchange may have ended before. If no request reached the listeners, as when input ends
     * inside a request line, this is the only call for the exchange.
     */
    default void violationReported(ObservedExchange exchange, ViolationReport report) {}
}
