package dev.tautwire.differential;

import dev.tautwire.traffic.NettyReader;
import dev.tautwire.traffic.Traffic;
import dev.tautwire.traffic.Transcript;

/** Another parser that may read the same bytes, before or behind ours. */
enum Rival {
    NETTY,
    JETTY;

    Transcript read(Traffic traffic) {
        return this == JETTY
                ? JettyReader.read(traffic)
                : NettyReader.read(NettyReader.stock(traffic.sender()), traffic, traffic.byteByByte());
    }

    /**
     * The first message that both accept and frame differently, or -1. Both transcripts must have been read byte by
     * byte. To wait for more of a message that the other has ended is to frame it differently; to refuse it is not.
     */
    static int firstDisagreement(Transcript ours, Transcript theirs) {
        int shared = Math.min(ours.messages().size(), theirs.messages().size());
        for (int index = 0; index < shared; index++) {
            if (ours.endOf(index) != theirs.endOf(index)
                    || !ours.messages()
                            .get(index)
                            .body()
                            .equals(theirs.messages().get(index).body())) {
                return index;
            }
        }
        Transcript behind = ours.messages().size() == shared ? ours : theirs;
        return (ours.messages().size() != theirs.messages().size() && behind.isWaiting()) ? shared : -1;
    }
}
