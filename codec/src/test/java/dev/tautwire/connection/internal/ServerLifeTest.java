package dev.tautwire.connection.internal;

import static dev.tautwire.connection.internal.ServerStates.ABANDONED;
import static dev.tautwire.connection.internal.ServerStates.AFTER_LAST;
import static dev.tautwire.connection.internal.ServerStates.APPLICATION;
import static dev.tautwire.connection.internal.ServerStates.BOTH;
import static dev.tautwire.connection.internal.ServerStates.BUFFER;
import static dev.tautwire.connection.internal.ServerStates.CLOSED;
import static dev.tautwire.connection.internal.ServerStates.CLOSER;
import static dev.tautwire.connection.internal.ServerStates.CLOSE_DELIMITED;
import static dev.tautwire.connection.internal.ServerStates.CLOSE_DUE;
import static dev.tautwire.connection.internal.ServerStates.CUT;
import static dev.tautwire.connection.internal.ServerStates.DISCARD;
import static dev.tautwire.connection.internal.ServerStates.ENDED;
import static dev.tautwire.connection.internal.ServerStates.END_PENDING;
import static dev.tautwire.connection.internal.ServerStates.FLUSHED;
import static dev.tautwire.connection.internal.ServerStates.FLUSHING;
import static dev.tautwire.connection.internal.ServerStates.FRESH;
import static dev.tautwire.connection.internal.ServerStates.FULL;
import static dev.tautwire.connection.internal.ServerStates.HEAD;
import static dev.tautwire.connection.internal.ServerStates.HELD;
import static dev.tautwire.connection.internal.ServerStates.LAST_EXCHANGE;
import static dev.tautwire.connection.internal.ServerStates.LIFE;
import static dev.tautwire.connection.internal.ServerStates.LINGERING;
import static dev.tautwire.connection.internal.ServerStates.MISLEADING;
import static dev.tautwire.connection.internal.ServerStates.NOTHING;
import static dev.tautwire.connection.internal.ServerStates.NOT_ENDED;
import static dev.tautwire.connection.internal.ServerStates.OFFER;
import static dev.tautwire.connection.internal.ServerStates.OPEN;
import static dev.tautwire.connection.internal.ServerStates.OWED;
import static dev.tautwire.connection.internal.ServerStates.PEER;
import static dev.tautwire.connection.internal.ServerStates.READING;
import static dev.tautwire.connection.internal.ServerStates.REFUSAL;
import static dev.tautwire.connection.internal.ServerStates.REMOVED;
import static dev.tautwire.connection.internal.ServerStates.REQUEST_WAITING;
import static dev.tautwire.connection.internal.ServerStates.RESPONSE;
import static dev.tautwire.connection.internal.ServerStates.REUSE;
import static dev.tautwire.connection.internal.ServerStates.SPENT;
import static dev.tautwire.connection.internal.ServerStates.UNSEEN;
import static dev.tautwire.connection.internal.ServerStates.UNSENDABLE_REFUSAL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.connection.internal.ServerLife.Action;
import dev.tautwire.connection.internal.ServerLife.Deadline;
import dev.tautwire.connection.internal.ServerLife.Fact;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.LongPredicate;
import org.junit.jupiter.api.Test;

/** Walks the whole table: every state that facts can reach, with every input and debt that can go with it. */
class ServerLifeTest {
    private static final Set<Long> STATES = reachable();

    @Test
    void everyStateHasOneOfEachPart() {
        assertThat(STATES).hasSizeGreaterThan(1000);
        for (long part : List.of(READING, BUFFER, OWED, PEER, LIFE, CLOSE_DELIMITED, CLOSER, REUSE)) {
            assertThat(where(state -> Long.bitCount(state & part) != 1)).isEmpty();
            assertThat(STATES.stream().reduce(0L, (some, more) -> some | more) & part)
                    .isEqualTo(part);
        }
    }

    @Test
    void everyActionAndTimerIsUsed() {
        assertThat(STATES.stream().map(ServerLife::action).distinct()).containsExactlyInAnyOrder(Action.values());
        assertThat(STATES.stream().map(ServerLife::deadline).distinct()).containsExactlyInAnyOrder(Deadline.values());
    }

    /** Without an encoder the codec cannot tell whether a response is under way, and leaves the close to others. */
    @Test
    void onceThePeerHasEndedTheConnectionClosesThoughNobodyDoesAnything() {
        assertAllClose(where(state -> is(state, ENDED) && !is(state, UNSEEN | UNSENDABLE_REFUSAL | REMOVED)));
    }

    @Test
    void onceTheApplicationHasClosedTheConnectionClosesThoughThePeerDoesNothing() {
        assertAllClose(where(state -> is(state, APPLICATION | BOTH)));
    }

    /** Whoever is to close, and whatever is owed: handlers that cannot hear of the peer's close cannot act on it. */
    @Test
    void whileThePeersEndIsHiddenATimerRunsThatCannotBeTurnedOff() {
        assertThat(where(state -> is(state, OPEN) && is(state, FULL | END_PENDING)))
                .isNotEmpty()
                .allMatch(state -> ServerLife.deadline(state) == Deadline.HIDDEN_END);
    }

    @Test
    void withNothingOwedThereIsNoWaitingForTheTimer() {
        assertThat(where(state -> is(state, ENDED) && is(state, OPEN) && is(state, NOTHING) && is(state, SPENT)))
                .isNotEmpty()
                .noneMatch(state -> ServerLife.action(state) == Action.WAIT);
    }

    @Test
    void theEndIsNotPassedOnAheadOfInput() {
        assertThat(doing(Action.PASS_END_ON)).allMatch(state -> is(state, DISCARD) && is(state, SPENT));
        assertThat(doing(Action.END_INPUT)).allMatch(state -> is(state, SPENT | AFTER_LAST));
    }

    @Test
    void outputIsShutOnlyAfterItIsFlushedAndWhileThePeerMaySend() {
        assertThat(doing(Action.SHUT_OUTPUT)).allMatch(state -> is(state, FLUSHED) && is(state, NOT_ENDED));
        assertThat(factsThatEnter(LINGERING)).containsExactly(Fact.OUTPUT_SHUT);
        assertThat(factsThatEnter(FLUSHED)).containsExactly(Fact.OUTPUT_FLUSHED);
    }

    @Test
    void onlyAFailureOrALimitClosesWithOutputUnflushed() {
        assertThat(doing(Action.CLOSE)).allMatch(state -> is(state, FLUSHED | LINGERING | CLOSE_DUE));
        assertThat(factsThatEnter(CLOSE_DUE)).containsExactly(Fact.TRANSPORT_FAILED, Fact.LIMIT_REACHED);
    }

    @Test
    void aCloseDelimitedBodyThatWasNotSentWholeNeverEndsCleanly() {
        assertThat(doing(Action.CLOSE)).noneMatch(state -> is(state, MISLEADING));
        assertThat(doing(Action.SHUT_OUTPUT)).noneMatch(state -> is(state, MISLEADING));
        assertThat(doing(Action.RESET)).allMatch(state -> is(state, MISLEADING));
        for (Fact fact : Fact.values()) {
            assertThat(where(state -> is(state, CUT) && !is(ServerLife.after(state, fact), CUT)))
                    .isEmpty();
        }
    }

    private static void assertAllClose(List<Long> starts) {
        assertThat(starts).isNotEmpty();
        Set<Long> closing = new HashSet<>();
        for (long start : starts) {
            // Whoever reports the fact that leads to one of these two states also reports the next, before returning.
            long settled = is(start, LAST_EXCHANGE) ? after(start, Fact.LAST_EXCHANGE_OVER) : start;
            settled = is(start, ABANDONED) ? after(start, Fact.TRANSPORT_FAILED) : settled;
            assertCloses(settled, new HashSet<>(), closing);
        }
    }

    private static void assertCloses(long state, Set<Long> path, Set<Long> known) {
        if (is(state, CLOSED) || known.contains(state)) {
            return;
        }
        assertThat(path.add(state)).as("a loop at %x", state).isTrue();
        List<Long> outcomes = outcomes(state);
        assertThat(outcomes).as("a wait without a timer at %x", state).isNotEmpty();
        outcomes.forEach(next -> assertCloses(next, path, known));
        path.remove(state);
        known.add(state);
    }

    /** What the table's own action, or its timer, can lead to. Input is finite, so decoding is taken in one step. */
    private static List<Long> outcomes(long state) {
        return switch (ServerLife.action(state)) {
            case WAIT ->
                ServerLife.deadline(state) == Deadline.NONE ? List.of() : List.of(after(state, Fact.LIMIT_REACHED));
            case DECODE ->
                List.of(
                        with(state, SPENT),
                        with(state, HELD | FRESH | RESPONSE),
                        with(state, OFFER | FRESH | RESPONSE),
                        with(state, AFTER_LAST | FRESH | RESPONSE),
                        with(state, DISCARD | FRESH | REFUSAL));
            case LOOK_AHEAD -> List.of(with(state, REQUEST_WAITING), with(state, SPENT), with(state, DISCARD));
            case DROP_INPUT -> List.of(with(state, SPENT));
            case HAND_OVER -> List.of(with(state, DISCARD | SPENT));
            case SEND_CONTINUE -> List.of(with(state, RESPONSE));
            case REFUSE, REPORT_FAULT -> List.of(after(state, Fact.LAST_EXCHANGE_OVER));
            case END_INPUT -> List.of(with(state, DISCARD | FRESH), with(state, DISCARD | FRESH | REFUSAL));
            case PASS_END_ON -> List.of(after(state, Fact.END_PASSED_ON));
            case FLUSH -> {
                long flushing = after(state, Fact.FLUSH_BEGUN);
                yield List.of(flushing, after(flushing, Fact.OUTPUT_FLUSHED), after(flushing, Fact.TRANSPORT_FAILED));
            }
            case SHUT_OUTPUT -> List.of(after(state, Fact.OUTPUT_SHUT), after(state, Fact.LIMIT_REACHED));
            case RESET, CLOSE -> List.of(after(state, Fact.CHANNEL_CLOSED));
        };
    }

    private static Set<Long> reachable() {
        Set<Long> seen = new HashSet<>();
        Queue<Long> todo = new ArrayDeque<>(List.of(ServerLife.INITIAL | HEAD | SPENT | NOTHING));
        for (Long state = todo.poll(); state != null; state = todo.poll()) {
            if (seen.add(state)) {
                todo.addAll(neighbours(state));
            }
        }
        return seen;
    }

    private static List<Long> neighbours(long state) {
        List<Long> next = new ArrayList<>();
        for (Fact fact : Fact.values()) {
            if (canHappen(fact, state)) {
                next.add(after(state, fact));
            }
        }
        long free = BUFFER | OWED | (is(state, OPEN | ABANDONED) ? READING : DISCARD | REMOVED);
        for (long rest = free; rest != 0; rest &= rest - 1) {
            next.add(with(state, Long.lowestOneBit(rest)));
        }
        return next;
    }

    private static boolean canHappen(Fact fact, long state) {
        return switch (fact) {
            case FLUSH_BEGUN -> ServerLife.action(state) == Action.FLUSH;
            case OUTPUT_SHUT -> ServerLife.action(state) == Action.SHUT_OUTPUT;
            case OUTPUT_FLUSHED -> is(state, FLUSHING);
            case CLOSE_DELIMITED_BODY_BEGUN -> is(state, OPEN | LAST_EXCHANGE);
            default -> true;
        };
    }

    /** As {@link ServerState} reports a fact: a connection that is not open reads no more. */
    private static long after(long state, Fact fact) {
        long next = ServerLife.after(state, fact);
        return is(next, OPEN | ABANDONED | REMOVED) ? next : with(next, DISCARD);
    }

    private static Set<Fact> factsThatEnter(long target) {
        Set<Fact> facts = EnumSet.allOf(Fact.class);
        facts.removeIf(fact -> where(state -> !is(state, target) && is(after(state, fact), target))
                .isEmpty());
        return facts;
    }

    private static List<Long> doing(Action action) {
        return where(state -> ServerLife.action(state) == action);
    }

    private static List<Long> where(LongPredicate condition) {
        return STATES.stream().filter(condition::test).toList();
    }

    private static long with(long state, long changes) {
        return (state & ~ServerStates.partsOf(changes)) | changes;
    }

    private static boolean is(long state, long anyOf) {
        return (state & anyOf) != 0;
    }
}
