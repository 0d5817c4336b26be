package dev.tautwire.handler.life;

import java.time.Duration;

/**
 * How long a {@link TimeoutHandler} waits for the client. Zero turns a timeout off.
 *
 * @param header the time from a request's first byte to the end of its headers; a slower request gets 408
 * @param request how long a request body may stall before it gets 408, and how long a client may stop reading before it
 *     is reset
 * @param idle how long a connection may wait for a request before it is closed
 */
public record Timeouts(Duration header, Duration request, Duration idle) {
    /** 10, 30 and 75 seconds. Common load balancers close idle connections after 60, so they close first. */
    public static final Timeouts DEFAULTS =
            new Timeouts(Duration.ofSeconds(10), Duration.ofSeconds(30), Duration.ofSeconds(75));

    /** Throws for a negative timeout, and names it. */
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
