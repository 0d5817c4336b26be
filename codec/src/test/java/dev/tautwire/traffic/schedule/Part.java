package dev.tautwire.traffic.schedule;

import io.netty.buffer.ByteBufAllocator;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * One write of an end.
 *
 * @param exchange the number of the exchange that it belongs to
 * @param due whether the end has received enough to write it
 * @param entry what it adds to the receiver's {@link Journal}
 * @param wire its bytes, for the peer
 * @param message the same as an object, for the application
 */
record Part(
        int exchange, Predicate<Journal> due, String entry, String wire, Function<ByteBufAllocator, Object> message) {}
