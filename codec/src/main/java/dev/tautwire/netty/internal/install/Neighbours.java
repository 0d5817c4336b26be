package dev.tautwire.netty.internal.install;

import dev.tautwire.netty.internal.channel.StockProgress;
import io.netty.channel.ChannelHandlerContext;
import java.lang.reflect.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the next handler of a pipeline. Netty's public way is to list all of them, which at each read costs more than
 * our codec saves on a small request. So that is used only where the private link cannot be read.
 */
final class Neighbours {
    private static final @Nullable Field NEXT = findLink();
    private static final @Nullable Class<?> CONTEXT = NEXT == null ? null : NEXT.getDeclaringClass();

    private Neighbours() {}

    /** What stands behind a handler that is in its pipeline. Behind the last one is Netty's own tail, or null. */
    static @Nullable ChannelHandlerContext behind(ChannelHandlerContext handler) {
        return NEXT != null && CONTEXT != null && CONTEXT.isInstance(handler)
                ? (ChannelHandlerContext) StockProgress.read(NEXT, handler)
                : behindByName(handler);
    }

    private static @Nullable ChannelHandlerContext behindByName(ChannelHandlerContext handler) {
        List<String> names = handler.pipeline().names();
        int next = names.indexOf(handler.name()) + 1;
        return next > 0 && next < names.size() ? handler.pipeline().context(names.get(next)) : null;
    }

    private static @Nullable Field findLink() {
        try {
            return StockProgress.find(Class.forName("io.netty.channel.AbstractChannelHandlerContext"), "next");
        } catch (ClassNotFoundException absent) {
            return null;
        }
    }
}
