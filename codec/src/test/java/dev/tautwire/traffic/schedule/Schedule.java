package dev.tautwire.traffic.schedule;

import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.Mix;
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
 * @param completes whether the exchanges are finished before the ending, which otherwise follows the last step
 */
public record Schedule(
        Role role,
        Mix mix,
        Layout layout,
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

    /** With the default switches. */
    public static Schedule random(Role role, Dice dice) {
        Http1Config config = Http1Config.builder()
                .maxPipelinedRequests(dice.oneIn(4) ? 3 : 1)
                .build();
        return random(role, new Mix(config, dice.oneIn(3) ? Mix.Form.HALVES : Mix.Form.CODEC, false), dice);
    }

    public static Schedule random(Role role, Mix mix, Dice dice) {
        Layout layout = Layout.random(dice);
        List<Exchange> exchanges = Exchange.random(dice, layout).stream()
                .map(exchange -> exchange.suitedTo(role, mix.config()))
                .toList();
        Ending ending = dice.pick(List.of(Ending.values()));
        return new Schedule(
                role,
                // The aggregator sends 100 as soon as it sees a head, which is in order only at a depth of 1.
                layout.has(Neighbour.AGGREGATOR) ? mix.with(builder -> builder.maxPipelinedRequests(1)) : mix,
                layout,
                exchanges,
                Stream.generate(() -> dice.pick(STEPS))
                        .limit(dice.below(20 + 12 * exchanges.size()))
                        .toList(),
                dice.oneIn(4),
                ending == Ending.APPLICATION_ABORTS && role == Role.CLIENT ? Ending.PEER_RESETS : ending,
                dice.oneIn(2) ? Aftermath.WRITES_ON : dice.pick(List.of(Aftermath.values())));
    }

    /** No timer can end a wait of the test, other than the one that a silent application leaves it to. */
    Mix timedMix() {
        Duration never = Link.PATIENCE.multipliedBy(10);
        boolean silent = aftermath == Aftermath.FALLS_SILENT;
        Duration halfClose = silent ? Duration.ofMillis(10) : never;
        return mix.with(builder -> builder
                // Less than a head, so that reading pauses inside one. But a codec that has paused sees no end of
                // input.
                .maxReadAhead(silent ? Integer.MAX_VALUE : 16)
                .lingerTimeout(never)
                .halfCloseTimeout(hasNoHalfCloseTimeout() ? Duration.ZERO : halfClose));
    }

    Http1Config config() {
        return mix.config();
    }

    /** Whether something other than the application answers an expectation. */
    boolean continuesByItself() {
        return layout.has(Neighbour.AGGREGATOR) || config().continueImmediately();
    }

    /** Whether the settings leave it to the application to close once it has heard that input has ended. */
    boolean leavesCloseToApplication() {
        return switch (aftermath) {
            // Where an unfinished exchange is no error, only the timer would end it.
            case WRITES_ON ->
                !config().manageConnection()
                        || !config().strictEndOfInput()
                        || (role == Role.CLIENT && !config().failOnMissingResponse())
                        || hasNoHalfCloseTimeout();
            case FALLS_SILENT -> !config().manageConnection() || hasNoHalfCloseTimeout();
            case CLOSES -> false;
        };
    }

    /** A silent server always has one: without, it takes 30 seconds to notice a close behind held requests. */
    private boolean hasNoHalfCloseTimeout() {
        return config().halfCloseTimeout().isZero() && !(role == Role.SERVER && aftermath == Aftermath.FALLS_SILENT);
    }

    /** Whether a client may have several buffers waiting for the socket after its peer's FIN. */
    public boolean mayQueueUploadAfterHalfClose() {
        return role == Role.CLIENT
                && ending.ofPeer != null
                && exchanges.stream()
                                .mapToInt(exchange -> exchange.request().size())
                                .sum()
                        > Rules.WHAT_A_SOCKET_TAKES_AT_ONCE;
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
