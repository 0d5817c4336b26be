package dev.tautwire.connection.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.connection.internal.ClientLife.Action;
import dev.tautwire.connection.internal.ClientLife.Fact;
import dev.tautwire.connection.internal.ClientLife.Life;
import dev.tautwire.connection.internal.ClientLife.Reading;
import dev.tautwire.connection.internal.ClientLife.Transport;
import dev.tautwire.connection.internal.ClientLife.Writing;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Walks the whole table: every state that any order of facts can reach. */
class ClientLifeTest {
    /** For each state, the facts that lead to it. */
    private static final List<List<Fact>> PATHS = explore();

    private static List<List<Fact>> explore() {
        List<List<Fact>> found = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        Queue<List<Fact>> frontier = new ArrayDeque<>(List.of(List.of()));
        for (List<Fact> path = frontier.poll(); path != null; path = frontier.poll()) {
            if (seen.add(after(path).toString())) {
                found.add(path);
                for (Fact fact : Fact.values()) {
                    frontier.add(Stream.concat(path.stream(), Stream.of(fact)).toList());
                }
            }
        }
        return found;
    }

    private static ClientLife after(List<Fact> facts) {
        ClientLife life = new ClientLife();
        facts.forEach(life::report);
        return life;
    }

    private static List<ClientLife> statesWhere(Predicate<ClientLife> condition) {
        List<ClientLife> states =
                PATHS.stream().map(ClientLifeTest::after).filter(condition).toList();
        assertThat(states).isNotEmpty();
        return states;
    }

    /** Takes the actions that are due, as a driver does whose output never leaves. */
    private static List<Action> drive(ClientLife life) {
        List<Action> taken = new ArrayList<>();
        for (Action action = life.nextAction(); action != Action.NONE; action = life.nextAction()) {
            taken.add(action);
            assertThat(taken).doesNotHaveDuplicates();
            if (action == Action.JUDGE_END) {
                life.report(Fact.END_JUDGED);
            }
        }
        return taken;
    }

    private static List<Action> endInput(ClientLife life) {
        life.report(Fact.PEER_ENDED);
        List<Action> taken = drive(life);
        life.report(Fact.END_DELIVERED);
        taken.addAll(drive(life));
        return taken;
    }

    @Test
    void everyNamedStateIsReached() {
        List<ClientLife> all = statesWhere(any -> true);

        assertThat(all).extracting(ClientLife::life).contains(Life.values());
        assertThat(all).extracting(ClientLife::reading).contains(Reading.values());
        assertThat(all).extracting(ClientLife::writing).contains(Writing.values());
        assertThat(all).extracting(ClientLife::transport).contains(Transport.values());
    }

    @Test
    void onceThePeerHasEndedEveryStateClosesWithinOneTimeout() {
        for (ClientLife life : statesWhere(state -> state.writing() != Writing.UNSEEN)) {
            String start = life.toString();
            boolean timerRuns =
                    Set.of(Life.AWAITING_READ, Life.HALF_CLOSED, Life.FLUSHING).contains(life.life());
            List<Action> taken = endInput(life);
            if (timerRuns || taken.contains(Action.START_TIMER) || taken.contains(Action.FLUSH)) {
                life.report(Fact.TIME_UP);
                drive(life);
            }

            assertThat(life.life()).as(start).isEqualTo(Life.CLOSED);
        }
    }

    @Test
    void withNothingOwedItClosesAsSoonAsOutputIsFlushedAndNoSooner() {
        for (ClientLife life : statesWhere(state -> state.isOpen() && state.writing() == Writing.IDLE)) {
            assertThat(endInput(life)).containsExactly(Action.JUDGE_END, Action.START_TIMER, Action.FLUSH);
            assertThat(life.acceptsWrites()).isFalse();

            life.report(Fact.OUTPUT_FLUSHED);
            assertThat(drive(life)).containsExactly(Action.CLOSE);
        }
    }

    @Test
    void anUploadOrATunnelOutlivesThePeersEnd() {
        for (ClientLife life : statesWhere(state -> state.isOpen() && state.writing() != Writing.IDLE)) {
            assertThat(endInput(life)).doesNotContain(Action.FLUSH, Action.CLOSE);
            assertThat(life.acceptsWrites()).isTrue();
        }
    }

    @Test
    void aFaultIsReportedBeforeTheCloseAndEndsDecoding() {
        for (ClientLife life : statesWhere(state -> state.isOpen() || state.life() == Life.END_PENDING)) {
            Action then = life.isOpen() ? Action.CLOSE : Action.FLUSH;
            life.report(Fact.FAULT);

            assertThat(drive(life)).containsExactly(Action.REPORT_FAULT, then);
            assertThat(life.reading()).isEqualTo(Reading.DISCARD);
        }
    }

    @Test
    void noFactReopensAConnectionOrMendsABrokenSocket() {
        for (List<Fact> path : PATHS) {
            ClientLife before = after(path);
            for (Fact fact : Fact.values()) {
                ClientLife life = after(path);
                life.report(fact);

                assertThat(life.life()).isGreaterThanOrEqualTo(before.life());
                if (before.transport() == Transport.BROKEN) {
                    assertThat(life.transport()).isEqualTo(Transport.BROKEN);
                }
            }
        }
    }

    @Test
    void anOpenOrClosedConnectionCallsForNoAction() {
        for (ClientLife life : statesWhere(state -> state.isOpen() || state.life() == Life.CLOSED)) {
            assertThat(life.nextAction()).isEqualTo(Action.NONE);
            assertThat(life.acceptsWrites()).isEqualTo(life.isOpen());
        }
    }
}
