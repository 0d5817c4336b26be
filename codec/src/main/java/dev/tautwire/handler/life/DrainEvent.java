package dev.tautwire.handler.life;

/**
 * The user event that a {@link Drain} fires on each connection when it begins to close them. A handler should end a
 * response that has no end of its own, such as an event stream; otherwise that is cut when the time is up.
 */
public enum DrainEvent {
    INSTANCE
}
