package dev.tautwire.handler.internal;

import dev.tautwire.netty.internal.MessageTypes;
import io.netty.handler.codec.http.HttpResponse;
import org.jspecify.annotations.Nullable;

/**
 * Finds where final responses begin and end among a connection's writes. Each write goes to {@link #begins}, then to
 * {@link #ends}. Interim responses count for nothing, nor does a head in mid-response, which the codec turns down.
 */
public final class ResponseProgress {
    private boolean underWay;
    private boolean misplacedHead;

    /** The head, if this write begins a final response. */
    public @Nullable HttpResponse begins(Object message) {
        HttpResponse head = HttpMessages.asFinalResponse(message);
        misplacedHead = head != null && underWay;
        underWay |= head != null;
        return misplacedHead ? null : head;
    }

    /** Whether this write ends a final response. */
    public boolean ends(Object message) {
        boolean ends = underWay && !misplacedHead && MessageTypes.isLast(message);
        underWay &= !ends;
        return ends;
    }

    /** Whether a final response has begun and not ended. */
    public boolean isUnderWay() {
        return underWay;
    }
}
