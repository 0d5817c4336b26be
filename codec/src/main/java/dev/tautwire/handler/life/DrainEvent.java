package dev.tautwire.handler.life;

/**
 * A user event that a {@link Drain} fires on each connection during graceful shutdown. A handler should then end any
 * endless response, such as an event stream. Otherwise the connection is reset at the shutdown timeout.
 */
public enum DrainEvent {
    INSTANCE
}
