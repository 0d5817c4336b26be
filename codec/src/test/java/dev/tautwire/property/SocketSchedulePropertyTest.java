package dev.tautwire.property;

import dev.tautwire.testing.SocketTransport;
import dev.tautwire.traffic.Dice;
import dev.tautwire.traffic.Mix;
import dev.tautwire.traffic.Rounds;
import dev.tautwire.traffic.Tally;
import dev.tautwire.traffic.schedule.Schedule;
import dev.tautwire.traffic.schedule.ScheduleRun;
import dev.tautwire.traffic.socket.Loopback;
import dev.tautwire.wire.Role;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * However a connection ends, and whatever surrounds the codec, order is kept, nothing is lost, nothing looks whole that
 * is not, every promise completes, the socket closes and no buffer leaks.
 *
 * <p>A failure names its schedule. {@code -Dtautwire.schedule=N} plays that one in every round, since the seed does not
 * decide how threads interleave.
 */
class SocketSchedulePropertyTest {
    private static final int SCHEDULES = 220;
    private static final Long ONLY = Long.getLong("tautwire.schedule");

    @ParameterizedTest
    @EnumSource
    void server(SocketTransport transport) {
        play(Role.SERVER, transport);
    }

    @ParameterizedTest
    @EnumSource
    void client(SocketTransport transport) {
        play(Role.CLIENT, transport);
    }

    private static void play(Role role, SocketTransport transport) {
        SplittableRandom seeds =
                new SplittableRandom(Rounds.SEED + transport.name().hashCode());
        Tally tally = new Tally();
        // Many of a client's schedules are skipped on io_uring.
        int rounds =
                Rounds.scaled(transport == SocketTransport.IO_URING && role == Role.CLIENT ? 2 * SCHEDULES : SCHEDULES);
        try (Loopback loopback = new Loopback(transport)) {
            for (int round = 0; round < rounds; round++) {
                long seed = ONLY == null ? seeds.nextInt(Integer.MAX_VALUE) : ONLY;
                Dice dice = new Dice(seed);
                Schedule schedule =
                        seed % 2 == 0 ? Schedule.random(role, dice) : Schedule.random(role, Mix.random(dice), dice);
                // Netty 4.2.21's io_uring can miss a reset that arrives together with data, even with no codec.
                // It also stalls on two or more buffers that wait for the socket after a half-close.
                if (transport == SocketTransport.IO_URING
                        && (schedule.endsInReset() || schedule.mayQueueUploadAfterHalfClose())) {
                    continue;
                }
                try {
                    ScheduleRun.play(schedule, loopback, tally);
                } catch (AssertionError | RuntimeException failure) {
                    throw new AssertionError(
                            "schedule " + seed + " on " + transport + ": " + failure.getMessage() + "\n" + schedule,
                            failure);
                }
            }
        }
        if (ONLY == null) {
            tally.assertEachAtLeast(3, "in a head", "in a body", "between messages", "in a tunnel");
        }
    }
}
