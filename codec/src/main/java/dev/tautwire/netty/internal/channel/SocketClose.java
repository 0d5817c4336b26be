package dev.tautwire.netty.internal.channel;

import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;

/** Closes a channel beneath its handlers, so that none of them lingers, or writes a farewell such as close_notify. */
public final class SocketClose {
    private SocketClose() {}

    /** Closes with a reset, so that the kernel drops our output too, and the peer can tell that it is incomplete. */
    public static void reset(Channel channel) {
        setLinger(channel, 0);
        now(channel);
    }

    /** Closes at once. The kernel still sends what it has taken. */
    public static void now(Channel channel) {
        ChannelHandlerContext first = channel.pipeline().firstContext();
        if (first == null) {
            channel.close();
        } else {
            first.close();
        }
    }

    /** The channel's SO_LINGER, or -1 if it is off or the channel has none. */
    public static int linger(Channel channel) {
        try {
            Integer seconds = channel.config().getOption(ChannelOption.SO_LINGER);
            return seconds == null ? -1 : seconds;
        } catch (ChannelException closed) {
            return -1;
        }
    }

    /** Sets SO_LINGER, if the channel has that option and is still open. */
    public static void setLinger(Channel channel, int seconds) {
        try {
            if (channel.isOpen()) {
                channel.config().setOption(ChannelOption.SO_LINGER, seconds);
            }
        } catch (ChannelException closedMeanwhile) {
            // There is no close left to affect.
        }
    }
}
