package dev.tautwire.perf.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;

/** Makes a forked JVM wait for its turn. It sends a byte when it falls idle, and goes on when it gets one. */
public final class Turns implements AutoCloseable {
    /** The system property that gives the loopback port to report to. Without it, the JVM runs freely. */
    public static final String PORT_PROPERTY = "perf.turns";

    private static final int REST_MILLIS = 40;
    private static final int MOST_RESTS = 250;

    private final Socket coordinator;

    Turns(int port) throws IOException {
        coordinator = new Socket(InetAddress.getLoopbackAddress(), port);
        coordinator.setTcpNoDelay(true);
    }

    /** Also returns when the coordinator has no more turns to give. */
    void awaitTurn() throws IOException {
        coordinator.getOutputStream().write(0);
        coordinator.getInputStream().read();
    }

    /** Rests while a JVM's JIT is busy, so that warming up takes as long as this machine needs. */
    public static void awaitIdle(ProcessHandle jvm) throws InterruptedException {
        for (int rest = 0; rest < MOST_RESTS; rest++) {
            Duration before = cpuTime(jvm);
            Thread.sleep(REST_MILLIS);
            if (cpuTime(jvm).equals(before)) {
                return;
            }
        }
    }

    private static Duration cpuTime(ProcessHandle jvm) {
        return jvm.info().totalCpuDuration().orElse(Duration.ZERO);
    }

    @Override
    public void close() throws IOException {
        coordinator.close();
    }
}
