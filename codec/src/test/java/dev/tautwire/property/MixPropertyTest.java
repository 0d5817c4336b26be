package dev.tautwire.property;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.traffic.CountingAllocator;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.Mix;
import dev.tautwire.traffic.Rounds;
import dev.tautwire.traffic.SimulatedChannel;
import dev.tautwire.traffic.Tally;
import dev.tautwire.traffic.mix.Trip;
import dev.tautwire.traffic.mix.TripRun;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Role;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What holds under every {@link Mix} of the switches. */
class MixPropertyTest {
    private static final List<Integer> READ_SIZES = List.of(50, 700, 100_000);
    /** Stalled output is noticed within one and a half times the limit of 30 seconds. */
    private static final int SECONDS_TO_NOTICE = 46;

    @ParameterizedTest
    @EnumSource
    void messagesStayApartOnTheWire(Role role) {
        Rounds.repeat(
                1000, dice -> check(role, Mix.random(dice), Trip.few(dice), dice.pick(READ_SIZES), dice.oneIn(2)));
    }

    @ParameterizedTest
    @EnumSource
    void soTheyDoInADeepPipeline(Role role) {
        Rounds.repeat(60, dice -> check(role, Mix.random(dice), Trip.many(dice), Integer.MAX_VALUE, dice.oneIn(5)));
    }

    @ParameterizedTest
    @EnumSource
    void aCopyOfAConfigurationBehavesAsTheOriginal(Role role) {
        Rounds.repeat(200, dice -> {
            Mix mix = Mix.random(dice);
            Mix copy = mix.with(UnaryOperator.identity());
            describing(
                    mix,
                    () -> assertAlike(
                            role,
                            dice,
                            pipeline -> mix.addTo(pipeline, null, role),
                            pipeline -> copy.addTo(pipeline, null, role)));
        });
    }

    @ParameterizedTest
    @EnumSource
    void soDoCopiesOnHalvesThatAreConfiguredApart(Role role) {
        Rounds.repeat(400, dice -> {
            Http1Config encoder = Mix.randomConfig(dice);
            Http1Config decoder = Mix.randomConfig(dice);
            describing(
                    List.of(encoder, decoder),
                    () -> assertAlike(
                            role,
                            dice,
                            halves(role, encoder, decoder),
                            halves(
                                    role,
                                    encoder.toBuilder().build(),
                                    decoder.toBuilder().build())));
        });
    }

    /** A transport that is not reading cannot see the end of input, so then only a timer ends the connection. */
    @Test
    void aClientThatLeavesUnansweredRequestsIsNoticed() {
        Tally tally = new Tally();
        Rounds.repeat(150, dice -> {
            Mix mix = Mix.random(dice).with(builder -> builder.maxReadAhead(512));
            String first = dice.pick(
                    "GET / HTTP/1.1\r\nHost: a\r\n\r\n",
                    "GET / HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n",
                    "CONNECT a:1 HTTP/1.1\r\nHost: a:1\r\n\r\n");
            String input = first + "GET / HTTP/1.1\r\nHost: a\r\n\r\n".repeat(dice.pick(List.of(1, 60, 200)));
            describing(List.of(mix, first, input.length()), () -> tally.count(leaveAfter(input, mix)));
        });
        tally.assertEachAtLeast(20, "reading", "paused");
    }

    private static void check(Role role, Mix mix, List<Trip> trips, int readSize, boolean answersInsideRead) {
        TripRun run =
                new TripRun(role, trips, mix.config().manageFraming(), pipeline -> mix.addTo(pipeline, null, role));
        describing(List.of(mix, trips), () -> run.check(run.play(readSize, answersInsideRead)));
    }

    /** Returns what the server was doing when its client left. */
    private static String leaveAfter(String sent, Mix mix) {
        SimulatedChannel channel = new SimulatedChannel();
        CountingAllocator allocator = new CountingAllocator();
        channel.freezeTime();
        channel.config().setAllocator(allocator);
        mix.addTo(channel.pipeline(), null, Role.SERVER);
        channel.pipeline().addLast(new SimpleChannelInboundHandler<Object>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, Object message) {}
        });
        channel.read();
        StringBuilder input = new StringBuilder(sent);
        channel.readToTheEnd(input);
        String state = channel.isOpen() ? "paused" : "reading";
        for (int second = 0; second < SECONDS_TO_NOTICE; second++) {
            channel.advanceTimeBy(1, SECONDS);
            channel.readToTheEnd(input);
        }
        assertThat(channel.isOpen()).as("open").isFalse();
        allocator.assertAllReleased();
        return state;
    }

    private static Consumer<ChannelPipeline> halves(Role role, Http1Config encoder, Http1Config decoder) {
        return role == Role.SERVER
                ? pipeline -> pipeline.addLast(new Http1ResponseEncoder(encoder), new Http1RequestDecoder(decoder))
                : pipeline -> pipeline.addLast(new Http1RequestEncoder(encoder), new Http1ResponseDecoder(decoder));
    }

    private static void assertAlike(
            Role role, Dice dice, Consumer<ChannelPipeline> original, Consumer<ChannelPipeline> copy) {
        List<Trip> trips = Trip.few(dice);
        int readSize = dice.pick(READ_SIZES);
        boolean insideRead = dice.oneIn(2);
        assertThat(new TripRun(role, trips, true, copy).play(readSize, insideRead))
                .isEqualTo(new TripRun(role, trips, true, original).play(readSize, insideRead));
    }

    private static void describing(Object circumstances, Runnable check) {
        try {
            check.run();
        } catch (AssertionError | RuntimeException failure) {
            throw new AssertionError(failure.getMessage() + "\nwith " + circumstances, failure);
        }
    }
}
