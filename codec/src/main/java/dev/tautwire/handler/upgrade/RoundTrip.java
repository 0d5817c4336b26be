package dev.tautwire.handler.upgrade;

import io.netty.channel.ChannelHandlerContext;
import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;

/**
 * Waits for messages and their replies to cross handlers on executor groups. A task queues behind them on each
 * executor in turn. A user event would not do, because a handler may swallow it.
 */
final class RoundTrip {
    private RoundTrip() {}

    /** Runs the task once all that this handler has passed on has reached the pipeline's end, and the replies are back. */
    static void then(ChannelHandlerContext ctx, Runnable task) {
        List<String> names = new ArrayList<>(ctx.pipeline().toMap().keySet());
        Deque<EventExecutor> route = new ArrayDeque<>();
        for (int i = names.size() - 1; i > names.indexOf(ctx.name()); i--) {
            ChannelHandlerContext later = ctx.pipeline().context(names.get(i));
            if (later != null) {
                route.addFirst(later.executor());
                route.addLast(later.executor());
            }
        }
        route.addLast(ctx.executor());
        follow(route.iterator(), task);
    }

    private static void follow(Iterator<EventExecutor> route, Runnable task) {
        while (route.hasNext()) {
            EventExecutor next = route.next();
            if (!next.inEventLoop()) {
                try {
                    next.execute(() -> follow(route, task));
                    return;
                } catch (RejectedExecutionException stopped) {
                    // A stopped executor sends no replies. If it is the last, the task has nowhere to run.
                    if (!route.hasNext()) {
                        return;
                    }
                }
            }
        }
        task.run();
    }
}
