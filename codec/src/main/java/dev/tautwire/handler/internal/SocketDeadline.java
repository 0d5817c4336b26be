package dev.tautwire.handler.internal;

import io.netty.channel.Channel;
import io.netty.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A time by which a connection ends, whatever happens in its pipeline. */
public final class SocketDeadline {
    private SocketDeadline() {}

    /** Ends the channel on its event loop after the delay, unless it has closed by then. */
    public static void after(Channel channel, long delay, TimeUnit unit, Consumer<Channel> end) {
        Future<?> timer = channel.eventLoop().schedule(() -> end.accept(channel), delay, unit);
        channel.closeFuture().addListener(closed -> timer.cancel(false));
    }
}
