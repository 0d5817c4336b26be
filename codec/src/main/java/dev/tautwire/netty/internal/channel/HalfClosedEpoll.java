package dev.tautwire.netty.internal.channel;

import io.netty.channel.Channel;
import io.netty.util.internal.logging.InternalLoggerFactory;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a half-closed connection able to write on Netty 4.2's epoll transport.
 *
 * <p>Once input has ended, such a channel may be interested in no event. Netty 4.2.21 then takes it out of the epoll
 * set and cannot put it back, so the next write that has to wait fails and the response is cut off. The edge-triggered
 * flag counts as an interest and reports nothing by itself; it is what Netty 4.1 uses throughout.
 */
public final class HalfClosedEpoll {
    private static final int EPOLLET = 1 << 31;
    private static final @Nullable Method SET_FLAG = findSetFlag();

    private HalfClosedEpoll() {}

    /** Call when the channel's input has ended. It does nothing on other transports. */
    public static void keepWritable(Channel channel) {
        if (SET_FLAG != null && SET_FLAG.getDeclaringClass().isInstance(channel) && channel.isActive()) {
            try {
                SET_FLAG.invoke(channel, EPOLLET);
            } catch (ReflectiveOperationException failure) {
                InternalLoggerFactory.getInstance(HalfClosedEpoll.class)
                        .debug("{} may not finish a large response", channel, failure);
            }
        }
    }

    private static @Nullable Method findSetFlag() {
        try {
            ClassLoader loader = Channel.class.getClassLoader();
            // Only Netty 4.2 has this class, and the fault.
            Class.forName("io.netty.channel.epoll.EpollIoHandler", false, loader);
            Method setFlag = Class.forName("io.netty.channel.epoll.AbstractEpollChannel", false, loader)
                    .getDeclaredMethod("setFlag", int.class);
            return setFlag.trySetAccessible() ? setFlag : null;
        } catch (ReflectiveOperationException | LinkageError absent) {
            return null;
        }
    }
}
