package dev.tautwire.differential.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.differential.pipeline.Outcome.Aspect;
import dev.tautwire.testing.SocketTransport;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.Rounds;
import dev.tautwire.traffic.socket.Layout;
import dev.tautwire.traffic.socket.Layout.Neighbour;
import dev.tautwire.traffic.socket.Layout.Offload;
import dev.tautwire.traffic.socket.Layout.Reading;
import dev.tautwire.traffic.socket.Link;
import dev.tautwire.traffic.socket.Loopback;
import dev.tautwire.traffic.socket.Tls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The same handlers and the same script, over sockets, with the stock codec and with each {@link Contender}. Wherever
 * the stock codec delivers a valid message, gets one to the peer or closes the socket, so do we, or a {@link Difference}
 * says why not.
 */
class PipelineDifferentialTest {
    private static final Layout PLAIN = new Layout(Tls.NONE, Offload.NOTHING, Reading.AUTO, false, Set.of());
    private static final Layout TLS_1_3 = new Layout(Tls.V1_3, Offload.NOTHING, Reading.AUTO, false, Set.of());
    private static final Layout TLS_1_2_HALF_OPEN =
            new Layout(Tls.V1_2, Offload.NOTHING, Reading.AFTER_EACH_BURST, true, Set.of());
    private static final Layout CONSOLIDATED_HALF_OPEN =
            new Layout(Tls.NONE, Offload.NOTHING, Reading.AUTO, true, Set.of(Neighbour.FLUSH_CONSOLIDATION));
    private static final Layout OFFLOADED =
            new Layout(Tls.NONE, Offload.HANDLER, Reading.AFTER_EACH_MESSAGE, false, Set.of());

    private static final Layout FLOW_CONTROLLED =
            new Layout(Tls.NONE, Offload.NOTHING, Reading.AFTER_EACH_BURST, false, Set.of(Neighbour.FLOW_CONTROL));

    /** Not every layout on every transport, to keep the test quick. */
    private static final Map<SocketTransport, List<Layout>> LAYOUTS = Map.of(
            SocketTransport.NIO, List.of(FLOW_CONTROLLED, TLS_1_3, OFFLOADED),
            SocketTransport.EPOLL, List.of(CONSOLIDATED_HALF_OPEN, TLS_1_2_HALF_OPEN),
            SocketTransport.IO_URING, List.of(PLAIN, TLS_1_3));

    private static final Map<SocketTransport, Loopback> LOOPBACKS = new EnumMap<>(SocketTransport.class);

    @AfterAll
    static void stop() {
        LOOPBACKS.values().forEach(Loopback::close);
        LOOPBACKS.clear();
    }

    static Stream<Scenario> scenarios() {
        return Stream.concat(ServerScenarios.all(), ClientScenarios.all());
    }

    static Stream<Arguments> scenariosOnEachTransport() {
        return Stream.of(SocketTransport.values())
                .flatMap(transport -> scenarios().map(scenario -> Arguments.of(scenario, transport)));
    }

    @ParameterizedTest(name = "{0} on {1}")
    @MethodSource("scenariosOnEachTransport")
    void weDoWhatStockDoesOrTheDifferenceHasAName(Scenario scenario, SocketTransport transport) {
        Loopback loopback = LOOPBACKS.computeIfAbsent(transport, Loopback::new);
        List<Contender> yetToDiffer = new ArrayList<>(Contender.ours());
        yetToDiffer.removeIf(contender -> excused(scenario, contender).isEmpty());
        Dice dice = new Dice(Rounds.SEED + (scenario + " on " + transport).hashCode());

        for (Layout layout : LAYOUTS.get(transport)) {
            if (scenario.changesPipeline() && layout.offload() != Offload.NOTHING) {
                continue;
            }
            Outcome stock = playStock(scenario, layout, loopback);
            for (Contender contender : Contender.ours()) {
                if (!shortfalls(scenario, contender, layout, loopback, stock).isEmpty()) {
                    yetToDiffer.removeIf(other -> other.name().equals(contender.name()));
                }
            }
            for (int round = 0; round < Rounds.scaled(1); round++) {
                shortfalls(scenario, Contender.of(scenario.randomMix(dice)), layout, loopback, stock);
            }
        }

        assertThat(yetToDiffer)
                .as("%s: those to which %s no longer applies", scenario, scenario.difference())
                .isEmpty();
    }

    @Test
    void everyDifferenceIsShownByAScenario() {
        assertThat(scenarios().map(Scenario::difference).filter(Objects::nonNull))
                .contains(Difference.values());
        assertThat(Contender.ours().stream().flatMap(contender -> contender.differences().stream()))
                .contains(Difference.values());
    }

    @Test
    void theGuideHasARowForEachDifferenceAndForNoOther() throws IOException {
        String section = Pattern.compile("(?ms)^#+ Named differences$(.*?)(?=^#|\\z)")
                .matcher(Files.readString(Path.of("../docs/migrating.md")))
                .results()
                .findFirst()
                .orElseThrow(() -> new AssertionError("docs/migrating.md has no section \"Named differences\""))
                .group(1);

        assertThat(Pattern.compile("(?m)^\\| `(\\w+)` \\|").matcher(section).results())
                .extracting(row -> row.group(1))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(Difference.values()).map(Difference::name).toList());
    }

    private static Outcome playStock(Scenario scenario, Layout layout, Loopback loopback) {
        try (ScenarioRun run = new ScenarioRun(scenario, Contender.STOCK, layout, loopback)) {
            run.play();
            Outcome outcome = run.outcome();
            assertThat(outcome.isEmpty())
                    .as("%s gives nothing to compare in %s", scenario, layout)
                    .isFalse();
            return outcome;
        }
    }

    /** Fails on any that is not excused. */
    private static Set<Aspect> shortfalls(
            Scenario scenario, Contender contender, Layout layout, Loopback loopback, Outcome stock) {
        Set<Aspect> excused = excused(scenario, contender);
        try (ScenarioRun run = new ScenarioRun(scenario, contender, layout, loopback)) {
            try {
                run.play();
                Link.await(
                        "we have done as much",
                        () -> excused.containsAll(run.outcome().shortfallsFrom(stock)));
                Set<Aspect> shortfalls = run.outcome().shortfallsFrom(stock);
                run.assertNoLeak();
                return shortfalls;
            } catch (AssertionError failure) {
                throw new AssertionError(
                        "%s, with %s in %s: %s%nstock: %s%nours:  %s"
                                .formatted(scenario, contender, layout, failure.getMessage(), stock, run.outcome()),
                        failure);
            }
        }
    }

    private static Set<Aspect> excused(Scenario scenario, Contender contender) {
        Difference difference = scenario.difference();
        return difference != null && contender.differences().contains(difference) ? difference.excused() : Set.of();
    }
}
