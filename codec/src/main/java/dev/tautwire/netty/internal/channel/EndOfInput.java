package dev.tautwire.netty.internal.channel;

import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.ChannelInputShutdownReadComplete;
import io.netty.handler.ssl.SslCloseCompletionEvent;

/** The user events by which Netty reports that the peer will send no more. */
public final class EndOfInput {
    private EndOfInput() {}

    /** Whether the event is a TCP half-close or a TLS close_notify. A connection may have both. */
    public static boolean isSignalledBy(Object event) {
        return event instanceof ChannelInputShutdownEvent
                || (event instanceof SslCloseCompletionEvent alert && alert.isSuccess());
    }

    /** Whether the event tells handlers that they have seen all input, so that it must not overtake any. */
    public static boolean mustFollowInput(Object event) {
        return isSignalledBy(event) || event instanceof ChannelInputShutdownReadComplete;
    }
}
