package dev.tautwire.netty.internal;

import io.netty.channel.ChannelHandler;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * What a public codec offers to the library's other packages, and not to users. A codec's class registers its hooks as
 * it is initialized, so they are there for whoever holds a codec.
 */
public abstract class CodecHooks {
    /** Is called before and after a codec handles a read. */
    public interface ReadListener {
        /** May remove the codec, which then passes the input on untouched. */
        void readBegins();

        void readEnds();
    }

    private static final Map<Class<?>, Function<ChannelHandler, CodecHooks>> BY_CLASS = new ConcurrentHashMap<>();

    public static <C extends ChannelHandler> void register(Class<C> type, Function<C, CodecHooks> hooks) {
        BY_CLASS.put(type, codec -> hooks.apply(type.cast(codec)));
    }

    public static CodecHooks of(ChannelHandler codec) {
        return Objects.requireNonNull(BY_CLASS.get(codec.getClass())).apply(codec);
    }

    /** Sets the one listener that hears of the codec's removal, before the connection does. */
    public abstract void onRemoval(Runnable listener);

    /** Sets the one listener that hears of each read. Returns false if this codec does not tell of its reads. */
    public boolean onRead(ReadListener listener) {
        return false;
    }

    /**
     * A codec to go on in another place, since a handler cannot move. A server's shares the state of the connection. A
     * client's starts afresh.
     */
    public abstract ChannelHandler successor();

    /** Whether a server's request whose turn has come is waiting for 100 (Continue). */
    public boolean owesContinue() {
        return false;
    }
}
