package dev.tautwire.handler.observe;

import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpRequest;

/**
 * Is told what a server does. Calls come on the event loop of each connection, so a listener is thread-safe and does
 * not block. What it throws is logged, and harms neither the connection nor other listeners.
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

    /** A head arrived, and goes on towards the application. The request is only lent for this call. */
    default void requestReceived(ObservedExchange exchange, HttpRequest request) {}

    /**
     * The codec refused a request. If the fault is in the head, no {@link #requestReceived} came before; if it is in a
     * body that the application answered without waiting for, the exchange may have ended already.
     */
    default void requestRefused(ObservedExchange exchange, RemoteProtocolException cause) {}

    /** The socket took the last byte of a response or of a switch of protocol, or the codec gave its own answer. */
    default void responseSent(ObservedExchange exchange) {}

    /** The connection ended before the whole of a response was sent. */
    default void exchangeCutOff(ObservedExchange exchange) {}

    /** A request needed a leniency. For a head, this comes before {@link #requestReceived}. */
    default void leniencyUsed(Channel channel, Leniency leniency) {}
}
