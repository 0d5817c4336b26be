package dev.tautwire.netty.internal.server;

import io.netty.channel.Channel;

/**
 * Counts the {@code read()} calls that no message has answered, while {@code autoRead} is off.
 *
 * <p>{@code FlowControlHandler} forgets such calls at {@code channelReadComplete}. With the stock codec a pipelined
 * request would have answered them before that. We hold it back, so we make the calls again when it is released.
 */
final class ReadDemand {
    private int unanswered;
    private int forgotten;
    private int repeating;

    /** Counts a call, and returns whether it is a new one, which must be passed on to the socket. */
    boolean add() {
        unanswered++;
        return repeating == 0;
    }

    void messageDelivered() {
        if (unanswered > 0) {
            unanswered--;
        }
    }

    /** Call before {@code channelReadComplete} is fired, saying whether holding a request has shaped this round. */
    void roundEnds(boolean affectedByHolding) {
        if (affectedByHolding) {
            forgotten = Math.max(forgotten, unanswered);
        }
        unanswered = 0;
    }

    /** Repeats what was forgotten, less what the application has asked for again. Returns whether there was any. */
    boolean repeatForgotten(Channel channel) {
        if (forgotten == 0) {
            return false;
        }
        repeating = Math.max(forgotten - unanswered, 0);
        forgotten = 0;
        for (; repeating > 0; repeating--) {
            channel.read();
        }
        return true;
    }
}
