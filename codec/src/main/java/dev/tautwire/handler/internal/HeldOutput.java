package dev.tautwire.handler.internal;

import io.netty.channel.Channel;
import io.netty.util.AttributeKey;

/** Output that a protocol's own flow control holds back. It never reaches the socket, so it is timed separately. */
public interface HeldOutput {
    /** Set on a channel that has switched to such a protocol. */
    AttributeKey<HeldOutput> KEY = AttributeKey.valueOf(HeldOutput.class, "KEY");

    /** Takes a sample on the event loop, and returns for how long the output is known to have stood still. */
    long stalledNanos(Channel channel, long now);
}
