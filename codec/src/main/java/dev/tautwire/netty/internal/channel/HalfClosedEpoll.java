package dev.tautwire.netty.internal.channel;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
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

    /**
     * For a codec that cannot call {@link #keepWritable} in time: adds a handler that does, at the front of the pipeline,
     * if the channel has the fault and allows half-closure.
     */
    public static void watch(Channel channel) {
        if (hasFault(channel)
                && Boolean.TRUE.equals(channel.config().getOption(ChannelOption.ALLOW_HALF_CLOSURE))
                && channel.pipeline().get(InputWatcher.class) == null) {
            channel.pipeline().addFirst(new InputWatcher());
        }
    }

    /**
     * Call on the event loop while it fires {@link ChannelInputShutdownEvent}: a later task finds the channel already
     * out of the epoll set. It does nothing on other transports.
     */
    public static void keepWritable(Channel channel) {
        if (SET_FLAG != null && hasFault(channel) && channel.isActive()) {
            try {
                SET_FLAG.invoke(channel, EPOLLET);
            } catch (ReflectiveOperationException failure) {
                InternalLoggerFactory.getInstance(HalfClosedEpoll.class)
                        .debug("{} may not finish a large response", channel, failure);
            }
        }
    }

    private static boolean hasFault(Channel channel) {
        return SET_FLAG != null && SET_FLAG.getDeclaringClass().isInstance(channel);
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

    private static final class InputWatcher extends ChannelInboundHandlerAdapter {
        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof ChannelInputShutdownEvent) {
                keepWritable(ctx.channel());
            }
            ctx.fireUserEventTriggered(event);
        }
    }
}
