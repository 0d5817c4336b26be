package dev.tautwire.traffic.socket;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.socket.SocketChannel;
import io.netty.util.concurrent.EventExecutor;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** One connection between a pipeline under test, the subject, and a {@link Peer}. */
public final class Link implements AutoCloseable {
    /** Longer than any wait of a test that passes, on a loaded machine too. */
    public static final Duration PATIENCE = Duration.ofSeconds(Integer.getInteger("tautwire.patience", 20));

    private static final long POLL_NANOS = 100_000;
    // More than the number of times that a reaction to one event moves from one executor to another.
    private static final int QUIET_ROUNDS = 6;

    public final SocketChannel subject;
    public final Peer peer;
    private final Meter subjectMeter;
    private final Meter peerMeter;
    private final List<EventExecutor> executors;

    Link(SocketChannel subject, Meter subjectMeter, Peer peer, Meter peerMeter, List<EventExecutor> executors) {
        this.subject = subject;
        this.subjectMeter = subjectMeter;
        this.peer = peer;
        this.peerMeter = peerMeter;
        this.executors = executors;
    }

    /** Polls faster than Awaitility can, since a test waits thousands of times. */
    public static void await(String what, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > PATIENCE.toNanos()) {
                throw new AssertionError("timed out waiting until " + what);
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    /** Lets every thread of the connection run the tasks that it has now. */
    public void runTasks() {
        executors.forEach(executor -> executor.submit(() -> {}).syncUninterruptibly());
    }

    /** Waits until each end has read what the other sent, and has reacted. Both must be reading. */
    public void awaitQuiet() {
        await("nothing is under way", () -> {
            List<Object> before = progress();
            for (int round = 0; round < QUIET_ROUNDS; round++) {
                if (isUnderWay()) {
                    return false;
                }
                runTasks();
            }
            return before.equals(progress());
        });
    }

    private List<Object> progress() {
        return List.of(subjectMeter.flushed.get(), peerMeter.flushed.get(), subject.isOutputShutdown(), peer.sawEnd());
    }

    private boolean isUnderWay() {
        SocketChannel far = peer.channel();
        return isUnderWay(subject, subjectMeter, far, peerMeter) || isUnderWay(far, peerMeter, subject, subjectMeter);
    }

    private static boolean isUnderWay(SocketChannel from, Meter sent, SocketChannel to, Meter received) {
        return to.isOpen()
                && !to.isInputShutdown()
                && (!from.isOpen() || from.isOutputShutdown() || received.read.get() < sent.flushed.get());
    }

    /** Waits until the subject has closed and its handlers are gone. */
    public void awaitClosed() {
        await("the socket closes", () -> subject.closeFuture().isDone());
        await("the handlers are removed", () -> subject.pipeline().first() == null);
        runTasks();
    }

    public void assertNoLeak() {
        var memory = ((UnpooledByteBufAllocator) subject.alloc()).metric();
        await("every buffer is released", () -> memory.usedDirectMemory() + memory.usedHeapMemory() == 0);
    }

    @Override
    public void close() {
        peer.run(peer::reset);
        subject.eventLoop().execute(() -> subject.unsafe().close(subject.voidPromise()));
        assertThat(subject.closeFuture().awaitUninterruptibly(PATIENCE.toMillis()))
                .as("the subject closes when forced")
                .isTrue();
    }
}
