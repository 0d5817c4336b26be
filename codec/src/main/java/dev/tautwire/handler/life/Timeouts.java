package dev.tautwire.handler.life;

import java.time.Duration;

/**
 * How long a {@link TimeoutHandler} waits for the peer. Zero turns a timeout off.
 *
 * @param header from the first byte of a request's head to its last; then 408
 * @param request for the next byte of a body, then 408; and for the peer to take more of our output, then a reset
 * @param idle for a request to begin; then a silent close
 */
public record Timeouts(Duration header, Duration request, Duration idle) {
    /** 10, 30 and 75 seconds. The last is above the 60 of common balancers, so that they are the ones to close. */
    public static final Timeouts DEFAULTS =
            new Timeouts(Duration.ofSeconds(10), Duration.ofSeconds(30), Duration.ofSeconds(75));

    /** Refuses a negative timeout, by name. */
    public Timeouts {
        requireNotNegative("header", header);
        requireNotNegative("request", request);
        requireNotNegative("idle", idle);
    }

    private static void requireNotNegative(String name, Duration timeout) {
        if (timeout.isNegative()) {
            throw new IllegalArgumentException("the " + name + " timeout must not be negative: " + timeout);
        }
    }
}
