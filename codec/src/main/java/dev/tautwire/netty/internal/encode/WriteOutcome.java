package dev.tautwire.netty.internal.encode;

import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.EncoderException;

/** What a write leaves for its connection to act on. An ordinary write leaves nothing. */
public sealed interface WriteOutcome {
    /** The message was invalid, or could not be encoded. It has been released, and its promise is still open. */
    record Refused(Throwable cause, ChannelPromise promise) implements WriteOutcome {
        /** Call once the connection has acted, since a listener of the promise may close it. */
        public void failPromise() {
            promise.tryFailure(new EncoderException(cause));
        }
    }

    /** A head was passed on that another protocol's bytes follow. Its promise is not void. */
    record Switched(ChannelPromise promise) implements WriteOutcome {}
}
