package dev.tautwire.netty.stream;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.concurrent.EventExecutor;
import org.jspecify.annotations.Nullable;

/** Where the bytes of a {@link ChunkedBody} come from. */
interface BodySource {
    /** Called before the first read. A source that had nothing to give runs {@code resume} on the loop once it has. */
    default void attach(EventExecutor loop, Runnable resume) {}

    /** Returns the next piece, which the caller owns, or null if there is none now. */
    @Nullable
    ByteBuf read(ByteBufAllocator allocator) throws Exception;

    boolean hasEnded() throws Exception;

    void close() throws Exception;

    /** Closes. By now the transfer's outcome is settled, so a failure has nowhere to go but the log. */
    default void closeOrLog() {
        try {
            close();
        } catch (Exception e) {
            System.getLogger(ChunkedBody.class.getName())
                    .log(System.Logger.Level.WARNING, "Failed to close the source of a body", e);
        }
    }
}
