package dev.tautwire.fault;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.traffic.Conversation;
import dev.tautwire.traffic.Endpoint;
import dev.tautwire.traffic.Plan;
import dev.tautwire.wire.Role;
import java.io.IOException;
import java.util.EnumSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A fault at every point of a pipelined conversation, on either side, with a bystander on the same thread. */
class InjectedFaultTest {
    private static final int READ_SIZE = 450;

    static Stream<Arguments> sidesAndPlans() {
        return Stream.of(Role.values())
                .flatMap(side -> Stream.of(
                                new Plan(5, 0, 1, Plan.Ending.STAYS_OPEN),
                                new Plan(4, 7, 3, Plan.Ending.SAYS_CLOSE),
                                new Plan(4, 11, 1, Plan.Ending.SHUTS_OUTPUT),
                                new Plan(3, 0, 1, Plan.Ending.SENDS_MALFORMED))
                        .map(plan -> Arguments.of(side, plan)));
    }

    @ParameterizedTest
    @MethodSource("sidesAndPlans")
    void anAllocatorFailsOnItsNthCall(Role side, Plan plan) {
        int failures = 0;
        for (boolean failed = true; failed; failures++) {
            Conversation conversation = new Conversation(plan);
            conversation.end(side).allocator.failCall(failures + 1);

            finishBesideBystander(conversation);

            failed = conversation.end(side).allocator.hasFailed();
            if (failed) {
                assertThat(conversation.end(side).sawFailure())
                        .as("call %d is reported", failures + 1)
                        .isTrue();
                assertEnded(conversation);
            } else {
                conversation.assertUndisturbed();
            }
            conversation.closeAndAssertClean();
        }
        assertThat(failures).isGreaterThan(plan.exchanges());
    }

    @ParameterizedTest
    @MethodSource("sidesAndPlans")
    void theConnectionIsResetAtEachStage(Role side, Plan plan) {
        for (Endpoint.Moment moment : Endpoint.Moment.values()) {
            int resets = atEachStage(plan, conversation -> {
                conversation.end(side).at(moment, conversation.channel(side)::reset);
                finishBesideBystander(conversation);

                boolean reset = conversation.end(side).errors.stream().anyMatch(IOException.class::isInstance);
                if (reset) {
                    assertEnded(conversation);
                }
                return reset;
            });
            assertThat(resets).as(moment.name()).isPositive();
        }
    }

    @ParameterizedTest
    @MethodSource("sidesAndPlans")
    void aHandlerThrowsAtEachStage(Role side, Plan plan) {
        for (Endpoint.Moment moment : EnumSet.of(
                Endpoint.Moment.IN_READ, Endpoint.Moment.IN_READ_COMPLETE, Endpoint.Moment.IN_WRITABILITY_CHANGE)) {
            int thrown = atEachStage(plan, conversation -> {
                RuntimeException failure = new IllegalStateException("thrown by a handler");
                conversation.end(side).at(moment, () -> {
                    throw failure;
                });
                finishBesideBystander(conversation);

                // What to do about it is the application's choice, and this one carries on.
                boolean reported = conversation.end(side).errors.remove(failure);
                conversation.assertUndisturbed();
                return reported;
            });
            assertThat(thrown).as(moment.name()).isPositive();
        }
    }

    /** Runs a trial after each number of steps, and counts those in which the fault struck. */
    private static int atEachStage(Plan plan, Predicate<Conversation> trial) {
        int struck = 0;
        boolean unfinished = true;
        for (int stage = 0; unfinished; stage++) {
            Conversation conversation = new Conversation(plan);
            for (int step = 0; step < stage; step++) {
                unfinished = conversation.advance(READ_SIZE);
            }
            struck += trial.test(conversation) ? 1 : 0;
            conversation.closeAndAssertClean();
        }
        return struck;
    }

    /** The bystander shares the thread's parser and writer, and is in the middle of a head meanwhile. */
    private static void finishBesideBystander(Conversation conversation) {
        Conversation bystander = new Conversation(new Plan(2, 0, 1, Plan.Ending.STAYS_OPEN));
        bystander.advance(20);

        conversation.finish(READ_SIZE);

        bystander.finish(READ_SIZE);
        bystander.assertUndisturbed();
        bystander.closeAndAssertClean();
    }

    /** Nobody is left waiting, and the client does not take a part for the whole. */
    private static void assertEnded(Conversation conversation) {
        assertThat(Role.values()).noneMatch(role -> conversation.channel(role).isOpen());
        Endpoint client = conversation.end(Role.CLIENT);
        assertThat(client.hasReceivedAll() || client.sawFailure()).isTrue();
    }
}
