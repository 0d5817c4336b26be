package dev.tautwire.traffic.schedule;

import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.socket.Codecs;
import dev.tautwire.traffic.socket.Layout;
import dev.tautwire.traffic.socket.Layout.Neighbour;
import dev.tautwire.traffic.socket.Link;
import dev.tautwire.traffic.socket.Peer;
import dev.tautwire.traffic.socket.Tls;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * One connection's life over sockets: the pipeline, the exchanges, the order in which the two ends act, and the end.
 *
 * @param role that of the codec under test
 * @param depth how many requests a server's application gets at once
 * @param completes whether the exchanges are finished before the ending, which otherwise follows the last step
 */
public record Schedule(
        Role role,
        Codecs codecs,
        Layout layout,
        int depth,
        List<Exchange> exchanges,
        List<Step> steps,
        boolean completes,
        Ending ending,
        Aftermath aftermath) {

    enum Step {
        PEER_SENDS_7,
        PEER_SENDS_60,
        PEER_SENDS_2000,
        PEER_SENDS_ALL,
        PEER_PAUSES,
        PEER_RESUMES,
        WRITE,
        FLUSH,
        WRITE_AND_FLUSH,
        WRITE_EAGERLY,
        PAUSE,
        RESUME,
        /** Once the connection has switched protocols. */
        REMOVE_CODEC,
        RUN_TASKS
    }

    enum Ending {
        PEER_HALF_CLOSES(Peer.Ending.HALF_CLOSE),
        PEER_SENDS_CLOSE_NOTIFY(Peer.Ending.CLOSE_NOTIFY),
        PEER_CLOSES(Peer.Ending.CLOSE),
        PEER_RESETS(Peer.Ending.RESET),
        APPLICATION_CLOSES(null),
        /** Only on a server. */
        APPLICATION_ABORTS(null);

        final Peer.Ending ofPeer;

        Ending(Peer.Ending ofPeer) {
            this.ofPeer = ofPeer;
        }
    }

    /** What the application does once the peer has ended. */
    enum Aftermath {
        WRITES_ON,
        /** It neither writes nor closes, so the codec must close. */
        FALLS_SILENT,
        CLOSES
    }

    private static final List<Step> STEPS = Stream.of(
                    List.of(Step.values()),
                    List.of(Step.PEER_SENDS_60, Step.PEER_SENDS_2000, Step.PEER_SENDS_2000, Step.PEER_SENDS_ALL),
                    List.of(Step.WRITE_AND_FLUSH, Step.WRITE_AND_FLUSH, Step.WRITE_AND_FLUSH, Step.WRITE_AND_FLUSH),
                    List.of(Step.RUN_TASKS, Step.RUN_TASKS, Step.RUN_TASKS, Step.RESUME, Step.PEER_RESUMES))
            .flatMap(List::stream)
            .toList();

    public static Schedule random(Role role, Dice dice) {
        Layout layout = Layout.random(dice);
        List<Exchange> exchanges = Exchange.random(dice, layout);
        Ending ending = dice.pick(List.of(Ending.values()));
        return new Schedule(
                role,
                dice.oneIn(3) ? Codecs.HALVES : Codecs.COMBINED,
                layout,
                // The aggregator sends 100 as soon as it sees a head, which is in order only at a depth of 1.
                layout.has(Neighbour.AGGREGATOR) || !dice.oneIn(4) ? 1 : 3,
                exchanges,
                Stream.generate(() -> dice.pick(STEPS))
                        .limit(dice.below(20 + 12 * exchanges.size()))
                        .toList(),
                dice.oneIn(4),
                ending == Ending.APPLICATION_ABORTS && role == Role.CLIENT ? Ending.PEER_RESETS : ending,
                dice.oneIn(2) ? Aftermath.WRITES_ON : dice.pick(List.of(Aftermath.values())));
    }

    /** No timer can end a wait of the test, other than the one that a silent application leaves it to. */
    Http1Config config() {
        Duration never = Link.PATIENCE.multipliedBy(10);
        boolean silent = aftermath == Aftermath.FALLS_SILENT;
        return Http1Config.builder()
                .maxPipelinedRequests(depth)
                // Less than a head, so that reading pauses inside one. But a codec that has paused sees no end of
                // input.
                .maxReadAhead(silent ? Integer.MAX_VALUE : 16)
                .lingerTimeout(never)
                .halfCloseTimeout(silent ? Duration.ofMillis(10) : never)
                .build();
    }

    public boolean endsInReset() {
        return ending == Ending.PEER_RESETS;
    }

    Exchange last() {
        return exchanges.get(exchanges.size() - 1);
    }

    /** Whether the peer ends its output and goes on reading. */
    boolean peerHalfCloses() {
        return ending == Ending.PEER_HALF_CLOSES || ending == Ending.PEER_SENDS_CLOSE_NOTIFY;
    }

    /** Whether Netty lets the subject write after the peer's ending. */
    boolean staysWritable() {
        if (ending == Ending.PEER_SENDS_CLOSE_NOTIFY && layout.tls() != Tls.NONE) {
            return layout.tls() == Tls.V1_3;
        }
        return peerHalfCloses() && layout.halfClosure();
    }

    /** Whether the peer's ending completes a body without a length. */
    boolean peerEndsCleanly() {
        return ending == Ending.PEER_SENDS_CLOSE_NOTIFY
                || ending == Ending.PEER_CLOSES
                || (ending == Ending.PEER_HALF_CLOSES && layout.tls() == Tls.NONE);
    }
}
