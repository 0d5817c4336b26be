package dev.tautwire.perf;

import dev.tautwire.perf.harness.Turns;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A JMH fork, and this end of its {@link Turns}. */
final class JmhEntrant implements Entrant {
    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final CompletableFuture<Samples> result = new CompletableFuture<>();
    private @Nullable Socket fork;

    JmhEntrant(JmhFork jmh, Trial trial) throws IOException {
        Thread thread = new Thread(() -> run(jmh, trial), trial.toString());
        thread.setDaemon(true);
        thread.start();
    }

    /** Closing the listener ends the wait for a fork that failed to start. */
    private void run(JmhFork jmh, Trial trial) {
        try (listener) {
            result.complete(jmh.run(trial, listener.getLocalPort()));
        } catch (IOException | RuntimeException failure) {
            result.completeExceptionally(failure);
        }
    }

    @Override
    public void awaitReady() throws IOException {
        try {
            fork = listener.accept();
            fork.setTcpNoDelay(true);
        } catch (IOException forkEnded) {
            finish();
            throw forkEnded;
        }
        awaitIdle(fork);
    }

    @Override
    public void takeTurn() throws IOException {
        if (fork != null) {
            fork.getOutputStream().write(0);
            awaitIdle(fork);
        }
    }

    private void awaitIdle(Socket socket) throws IOException {
        if (socket.getInputStream().read() < 0) {
            finish();
            throw new IOException("a fork ended early");
        }
    }

    @Override
    public Samples finish() throws IOException {
        close();
        try {
            return result.join();
        } catch (CompletionException failure) {
            throw new IOException(failure.getMessage(), failure);
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        if (fork != null) {
            fork.close();
        }
    }
}
