package dev.tautwire.handler.observe;

import io.netty.channel.ChannelHandler;
import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;

/**
 * The listeners of one server, which are called in order.
 *
 * <pre>{@code
 * ServerListeners listeners = ServerListeners.of(accessLog, metrics);
 * pipeline.addLast(new Http1ServerCodec(), listeners.newHandler(), application);
 * }</pre>
 */
public final class ServerListeners {
    private static final System.Logger LOG = System.getLogger(ServerListeners.class.getName());

    private final ServerListener[] listeners;
    private final Set<Class<?>> warnedOf = ConcurrentHashMap.newKeySet();

    private ServerListeners(List<ServerListener> listeners) {
        this.listeners = listeners.toArray(ServerListener[]::new);
    }

    /** These listeners. */
    public static ServerListeners of(ServerListener... listeners) {
        return new ServerListeners(List.of(listeners));
    }

    /** These listeners. */
    public static ServerListeners of(Collection<? extends ServerListener> listeners) {
        return new ServerListeners(List.copyOf(listeners));
    }

    /**
     * Returns a handler for one connection. Add it after {@code ForwardedHandler} and {@code RequestIdHandler}, and
     * before any handler that writes responses or converts other objects to them.
     */
    public ChannelHandler newHandler() {
        return new ListenerHandler(this);
    }

    <T> void tell(BiConsumer<ServerListener, T> call, T subject) {
        for (ServerListener listener : listeners) {
            try {
                call.accept(listener, subject);
            } catch (Throwable failure) {
                report(listener.getClass(), failure);
            }
        }
    }

    /** One warning for each, since a listener that fails once tends to fail for every request. */
    private void report(Class<?> listener, Throwable failure) {
        Level level = warnedOf.add(listener) ? Level.WARNING : Level.DEBUG;
        LOG.log(level, () -> listener.getName() + " threw; its further failures are logged at DEBUG", failure);
    }
}
