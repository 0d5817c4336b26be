package dev.tautwire.property;

import dev.tautwire.traffic.Conversation;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.Endpoint;
import dev.tautwire.traffic.Mix;
import dev.tautwire.traffic.Plan;
import dev.tautwire.wire.Role;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;

/** One thing that an application or its transport does. */
record Step(Role side, Action action, Endpoint.Moment moment, int size) {
    enum Action {
        WRITE,
        FLUSH,
        WRITE_AND_FLUSH,
        WRITE_EAGERLY,
        AUTO_READ_OFF,
        AUTO_READ_ON,
        READ,
        REMOVE_CODEC,
        CLOSE,
        // The transport's.
        DELIVER,
        RUN_TASKS,
        CONGEST,
        DRAIN
    }

    /** Half of the schedules leave the connection alone, so that it must finish its exchanges. */
    static Arbitrary<List<Step>> schedules() {
        return Arbitraries.of(0, 1)
                .flatMap(disruptions ->
                        steps(disruptions).list().ofMaxSize(120).withSizeDistribution(RandomDistribution.uniform()));
    }

    static Arbitrary<Plan> plans() {
        return Combinators.combine(
                        Arbitraries.integers().between(1, 6),
                        Arbitraries.integers().between(0, 24),
                        mixes(),
                        Arbitraries.of(Plan.Ending.class))
                .as(Plan::new);
    }

    private static Arbitrary<Mix> mixes() {
        return Arbitraries.oneOf(
                Arbitraries.of(1, 3).map(depth -> Mix.DEFAULTS.with(builder -> builder.maxPipelinedRequests(depth))),
                Arbitraries.randomValue(random -> Mix.random(new Dice(random.nextLong()))));
    }

    private static Arbitrary<Step> steps(int disruptions) {
        Arbitrary<Action> actions = Arbitraries.frequency(
                Tuple.of(14, Action.WRITE),
                Tuple.of(6, Action.FLUSH),
                Tuple.of(20, Action.WRITE_AND_FLUSH),
                Tuple.of(5, Action.WRITE_EAGERLY),
                Tuple.of(3, Action.AUTO_READ_OFF),
                Tuple.of(4, Action.AUTO_READ_ON),
                Tuple.of(4, Action.READ),
                Tuple.of(24, Action.DELIVER),
                Tuple.of(10, Action.RUN_TASKS),
                Tuple.of(2, Action.CONGEST),
                Tuple.of(4, Action.DRAIN),
                Tuple.of(disruptions, Action.REMOVE_CODEC),
                Tuple.of(disruptions, Action.CLOSE));
        Arbitrary<Endpoint.Moment> moments =
                Arbitraries.oneOf(Arbitraries.just(Endpoint.Moment.NOW), Arbitraries.of(Endpoint.Moment.class));
        return Combinators.combine(Arbitraries.of(Role.class), actions, moments, Arbitraries.of(9000, 300, 60, 7))
                .as(Step::new);
    }

    boolean isDisruptive() {
        return action == Action.REMOVE_CODEC || action == Action.CLOSE;
    }

    /** Takes the step if it is the application's. */
    void applyTo(Endpoint end) {
        switch (action) {
            case WRITE -> end.writeNext();
            case FLUSH -> end.channel.flush();
            case WRITE_AND_FLUSH -> {
                end.writeNext();
                end.channel.flush();
            }
            case WRITE_EAGERLY -> end.writeEagerly();
            case AUTO_READ_OFF, AUTO_READ_ON -> end.setAutoRead(action == Action.AUTO_READ_ON);
            case READ -> end.channel.read();
            case REMOVE_CODEC -> end.removeCodec();
            case CLOSE -> end.close();
            default -> {}
        }
    }

    void applyTo(Conversation conversation) {
        Endpoint end = conversation.end(side);
        switch (action) {
            case DELIVER -> conversation.deliver(side, size);
            case RUN_TASKS -> conversation.channel(side).runTasks();
            case CONGEST, DRAIN -> conversation.channel(side).setCongested(action == Action.CONGEST);
            default -> end.at(moment, () -> applyTo(end));
        }
    }

    @Override
    public String toString() {
        return side + " " + action + " " + (action == Action.DELIVER ? size : moment);
    }
}
