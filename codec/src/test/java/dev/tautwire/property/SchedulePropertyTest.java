package dev.tautwire.property;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.tautwire.traffic.Conversation;
import dev.tautwire.traffic.Endpoint;
import dev.tautwire.traffic.Plan;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Role;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.PrematureChannelClosureException;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;
import net.jqwik.api.statistics.Statistics;
import net.jqwik.api.statistics.StatisticsReport;
import org.awaitility.core.ConditionFactory;

/** No order of events reorders a message, leaks a buffer, stalls the connection or leaves a promise open. */
@AddLifecycleHook(Seeded.class)
class SchedulePropertyTest {
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static EventLoopGroup loops;

    @SuppressWarnings("deprecation") // Its replacement is not in Netty 4.1.
    @BeforeContainer
    static void start() {
        loops = new NioEventLoopGroup(2);
    }

    @AfterContainer
    static void stop() {
        loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
    }

    @Provide
    Arbitrary<Plan> plans() {
        return Step.plans();
    }

    @Provide
    Arbitrary<List<Step>> schedules() {
        return Step.schedules();
    }

    @Property(tries = 1500, edgeCases = EdgeCasesMode.NONE)
    @StatisticsReport(onFailureOnly = true)
    void onTheEventLoopAndReentrantly(@ForAll("plans") Plan plan, @ForAll("schedules") List<Step> steps) {
        Conversation conversation = new Conversation(plan);

        steps.forEach(step -> step.applyTo(conversation));
        conversation.finish(steps.size() % 4 == 0 ? 40 : 700);

        boolean disrupted = steps.stream().anyMatch(Step::isDisruptive);
        if (!disrupted) {
            conversation.assertUndisturbed();
        }
        conversation.closeAndAssertClean();
        Stream.of(Role.values()).forEach(role -> assertOnlyProtocolErrors(conversation.end(role), plan));
        Statistics.collect(disrupted);
        Statistics.coverage(runs -> runs.check(true).percentage(share -> share > 15 && share < 60));
    }

    @Property(tries = 40, edgeCases = EdgeCasesMode.NONE, shrinking = ShrinkingMode.OFF)
    void fromAnotherThreadOverSockets(@ForAll("plans") Plan plan, @ForAll("schedules") List<Step> steps) {
        Map<Role, Endpoint> ends = connect(plan);
        try {
            for (Step step : steps) {
                Endpoint end = ends.get(step.side());
                step.applyTo(end);
                if (step.action() == Step.Action.RUN_TASKS) {
                    end.channel.eventLoop().submit(() -> {}).syncUninterruptibly();
                }
            }
            if (steps.stream().noneMatch(Step::isDisruptive)) {
                finish(ends.values());
            }
        } finally {
            ends.values().forEach(Endpoint::close);
        }
        for (Endpoint end : ends.values()) {
            eventually().until(() -> end.channel.pipeline().first() == null);
            end.channel.eventLoop().submit(end::assertClean).syncUninterruptibly();
            assertOnlyProtocolErrors(end, plan);
        }
    }

    private static void finish(Collection<Endpoint> ends) {
        ends.forEach(Endpoint::keepReading);
        eventually().until(() -> {
            ends.forEach(Endpoint::writeAllDue);
            return ends.stream().allMatch(Endpoint::hasReceivedAll);
        });
        ends.forEach(Endpoint::assertUndisturbed);
    }

    private static ConditionFactory eventually() {
        return await().pollInSameThread().pollInterval(Duration.ofMillis(1)).atMost(PATIENCE);
    }

    private static void assertOnlyProtocolErrors(Endpoint end, Plan plan) {
        boolean stockTypes = plan.mix().config().stockExceptions();
        assertThat(end.errors)
                .allMatch(error -> error instanceof IOException
                        || error.getCause() instanceof RemoteProtocolException
                        || (stockTypes && error instanceof PrematureChannelClosureException));
    }

    private static Map<Role, Endpoint> connect(Plan plan) {
        CompletableFuture<Endpoint> server = new CompletableFuture<>();
        CompletableFuture<Endpoint> client = new CompletableFuture<>();
        Channel listener = new ServerBootstrap()
                .group(loops)
                .channel(NioServerSocketChannel.class)
                .childHandler(endpoint(Role.SERVER, plan, server))
                .bind(InetAddress.getLoopbackAddress(), 0)
                .syncUninterruptibly()
                .channel();
        try {
            new Bootstrap()
                    .group(loops)
                    .channel(NioSocketChannel.class)
                    .handler(endpoint(Role.CLIENT, plan, client))
                    .connect(listener.localAddress())
                    .syncUninterruptibly();
            return Map.of(Role.CLIENT, client.join(), Role.SERVER, server.join());
        } finally {
            listener.close();
        }
    }

    private static ChannelHandler endpoint(Role role, Plan plan, CompletableFuture<Endpoint> result) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                result.complete(new Endpoint(channel, role, plan));
            }
        };
    }
}
