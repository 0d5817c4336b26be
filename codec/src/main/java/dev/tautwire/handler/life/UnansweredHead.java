package dev.tautwire.handler.life;

import dev.tautwire.handler.internal.ResponseProgress;
import dev.tautwire.netty.internal.MessageTypes;

/**
 * Notices a request whose turn has come, but that has neither an end nor an answer. If it expects 100 (Continue), the
 * codec waits for the application; and one that knows nothing of that waits for the body, for as long as the peer likes.
 */
final class UnansweredHead {
    private final ResponseProgress responses = new ResponseProgress();
    private int responsesOwed;
    private boolean insideRequest;

    void read(Object message) {
        if (MessageTypes.asRequest(message) != null) {
            responsesOwed++;
            insideRequest = true;
        }
        insideRequest = insideRequest && !MessageTypes.isLast(message);
    }

    void written(Object message) {
        responses.begins(message);
        if (responses.ends(message) && responsesOwed > 0) {
            responsesOwed--;
        }
    }

    boolean exists() {
        return insideRequest && responsesOwed == 1 && !responses.isUnderWay();
    }
}
