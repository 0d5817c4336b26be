package dev.tautwire.handler.life;

import dev.tautwire.netty.Http1ServerCodec;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.util.concurrent.EventExecutor;
import java.util.concurrent.RejectedExecutionException;

/** Moves work between the threads of one connection, which differ when handlers are on an executor group. */
final class Threads {
    private Threads() {}

    /** Runs the task now if this is the executor's thread, and otherwise queues it. */
    static void runOn(EventExecutor executor, Runnable task) {
        if (executor.inEventLoop()) {
            task.run();
            return;
        }
        try {
            executor.execute(task);
        } catch (RejectedExecutionException serverStopped) {
            // The connection has gone with it.
        }
    }

    /** Runs the task once the codec has taken the input that is queued for it. Until then, its phase is out of date. */
    static void afterCodec(Channel channel, Http1ServerCodec codec, EventExecutor executor, Runnable task) {
        ChannelHandlerContext place = channel.pipeline().context(codec);
        runOn(place == null ? executor : place.executor(), () -> runOn(executor, task));
    }
}
