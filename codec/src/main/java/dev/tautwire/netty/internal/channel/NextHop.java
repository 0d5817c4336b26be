package dev.tautwire.netty.internal.channel;

import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandler;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandler;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/**
 * Finds the executor to which a handler's messages go first. A handler that is put beside it for a while must run there.
 *
 * <p>A message that is queued for another executor looks for its next handler again when its turn comes, in Netty 4.2. If
 * it then finds a new handler on a different executor it is queued once more, and later messages overtake it. They
 * likewise overtake what is queued for such a handler when it is removed.
 */
public final class NextHop {
    /** Netty skips a handler that inherits the method from one of these, unless it has another executor. */
    private static final Set<Class<?>> ADAPTERS =
            Set.of(ChannelInboundHandlerAdapter.class, ChannelOutboundHandlerAdapter.class, ChannelDuplexHandler.class);

    private NextHop() {}

    /** Where what the handler passes to {@code fireChannelRead} goes. */
    public static EventExecutor ofReads(ChannelHandlerContext from) {
        return find(
                from,
                from.pipeline().names(),
                ChannelInboundHandler.class,
                "channelRead",
                ChannelHandlerContext.class,
                Object.class);
    }

    /** Where what the handler writes goes. */
    public static EventExecutor ofWrites(ChannelHandlerContext from) {
        List<String> names = new ArrayList<>(from.pipeline().names());
        Collections.reverse(names);
        return find(
                from,
                names,
                ChannelOutboundHandler.class,
                "write",
                ChannelHandlerContext.class,
                Object.class,
                ChannelPromise.class);
    }

    private static EventExecutor find(
            ChannelHandlerContext from, List<String> names, Class<?> direction, String method, Class<?>... parameters) {
        EventExecutor own = from.executor();
        EventExecutor other = from.channel().eventLoop();
        List<ChannelHandler> onOwn = new ArrayList<>();
        for (String name : names.subList(names.indexOf(from.name()) + 1, names.size())) {
            ChannelHandlerContext next = from.pipeline().context(name);
            if (next != null && direction.isInstance(next.handler())) {
                if (!next.executor().equals(own)) {
                    other = next.executor();
                    break;
                }
                onOwn.add(next.handler());
            }
        }
        return other.equals(own) || onOwn.stream().anyMatch(handler -> overrides(handler, method, parameters))
                ? own
                : other;
    }

    private static boolean overrides(ChannelHandler handler, String method, Class<?>... parameters) {
        try {
            return !ADAPTERS.contains(
                    handler.getClass().getMethod(method, parameters).getDeclaringClass());
        } catch (NoSuchMethodException hiddenFromReflection) {
            // Netty then skips nothing either.
            return true;
        }
    }
}
