package dev.tautwire.netty.internal.encode;

import io.netty.util.ReferenceCounted;
import org.jspecify.annotations.Nullable;

/**
 * The output of one write, owned until it is passed on.
 *
 * @param main what is not in the batch; null if all of the write is
 * @param isWhole whether that is all of the write, in a buffer, which cannot fail unless the channel does
 * @param after how many of the bytes at the end of the batch follow it
 */
record EncodedWrite(@Nullable ReferenceCounted main, boolean isWhole, int after) {
    static final EncodedWrite BATCHED = new EncodedWrite(null, false, 0);

    static EncodedWrite whole(ReferenceCounted buffer) {
        return new EncodedWrite(buffer, true, 0);
    }
}
