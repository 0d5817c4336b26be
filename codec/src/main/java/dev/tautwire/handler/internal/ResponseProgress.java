package dev.tautwire.handler.internal;

import dev.tautwire.netty.internal.MessageTypes;

/**
 * Finds where final responses begin and end among the writes that pass one handler, beside any codec.
 *
 * <p>The codec's own record cannot tell that, since it describes the wire. It lags whenever a write waits on its way
 * there: in a {@code ChunkedWriteHandler}, in a compressor, or in the queue of another executor.
 */
public final class ResponseProgress {
    /** What a write is to a final response. A 101 counts as final. */
    public enum Part {
        /** An interim response, data between responses, or a head in mid-response, which the codec turns down. */
        NONE,
        HEAD,
        BODY,
        END,
        WHOLE;

        public boolean begins() {
            return this == HEAD || this == WHOLE;
        }

        public boolean ends() {
            return this == END || this == WHOLE;
        }
    }

    private boolean underWay;

    /** Call this once for each write, in order. */
    public Part follow(Object message) {
        boolean head = HttpMessages.asFinalResponse(message) != null;
        if (head == underWay) {
            return Part.NONE;
        }
        underWay = !MessageTypes.isLast(message);
        if (head) {
            return underWay ? Part.HEAD : Part.WHOLE;
        }
        return underWay ? Part.BODY : Part.END;
    }

    /** Forgets a response that has begun. */
    void reset() {
        underWay = false;
    }

    /** Whether a final response has begun and not ended. */
    boolean isUnderWay() {
        return underWay;
    }
}
