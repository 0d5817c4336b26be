package dev.tautwire.netty.internal.server;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import org.jspecify.annotations.Nullable;

/**
 * The handlers that drive a {@link ServerConnection}, so that this package can find them in a pipeline. Each class
 * registers as it is initialized, since a marker interface would show in its public declaration.
 */
public final class ServerHalf {
    public static final ServerHalf INBOUND = new ServerHalf();
    public static final ServerHalf OUTBOUND = new ServerHalf();

    private final Set<Class<?>> types = new CopyOnWriteArraySet<>();

    private ServerHalf() {}

    public void register(Class<? extends ChannelHandler> finalClass) {
        types.add(finalClass);
    }

    boolean includes(ChannelHandler handler) {
        return types.contains(handler.getClass());
    }

    @Nullable
    ChannelHandlerContext firstIn(ChannelPipeline pipeline) {
        for (ChannelHandler handler : pipeline.toMap().values()) {
            if (includes(handler)) {
                return pipeline.context(handler);
            }
        }
        return null;
    }
}
