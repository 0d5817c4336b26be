package dev.tautwire.netty.internal.channel;

import io.netty.util.concurrent.EventExecutor;

/** Keeps state on one executor, whichever thread has something to tell it. */
public final class OnExecutor {
    private OnExecutor() {}

    /** Runs the task now if this thread is the executor's, else queues it there. */
    public static void run(EventExecutor executor, Runnable task) {
        if (executor.inEventLoop()) {
            task.run();
        } else {
            executor.execute(task);
        }
    }
}
