package dev.tautwire.netty.internal.channel;

import io.netty.channel.ChannelHandler;
import io.netty.channel.CombinedChannelDuplexHandler;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObjectDecoder;
import io.netty.handler.codec.http.HttpObjectEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import java.lang.reflect.Field;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Reads how far a stock handler has got, which Netty keeps private. A field that this version lacks, or that its module
 * does not open, counts as showing no progress.
 */
public final class StockProgress {
    /** The decoder of a codec. */
    public static final @Nullable Field DECODER = find(CombinedChannelDuplexHandler.class, "inboundHandler");

    // The methods of the requests that have no response yet.
    private static final @Nullable Field UNANSWERED_COUNT = find(HttpServerCodec.class, "methodQueueSize");
    private static final @Nullable Field UNANSWERED = find(HttpServerCodec.class, "queue");

    private static final @Nullable Field[] FIELDS = {
        DECODER,
        find(CombinedChannelDuplexHandler.class, "outboundHandler"),
        find(HttpObjectDecoder.class, "currentState"),
        find(HttpObjectEncoder.class, "state"),
        UNANSWERED_COUNT,
        UNANSWERED,
        find(HttpClientCodec.class, "queue")
    };

    private StockProgress() {}

    /** Whether it is past the start line of a message, has failed or switched, or knows of a response that is due. */
    public static boolean isUnderWay(ChannelHandler stock) {
        for (Field field : FIELDS) {
            if (field != null && field.getDeclaringClass().isInstance(stock) && showsProgress(read(field, stock))) {
                return true;
            }
        }
        return false;
    }

    /** Whether it is known to have answered every request in full. */
    public static boolean isIdle(HttpServerCodec stock) {
        return DECODER != null && (UNANSWERED_COUNT != null || UNANSWERED != null) && !isUnderWay(stock);
    }

    private static boolean showsProgress(@Nullable Object value) {
        // Classes come first, since a failing test for an interface is slow.
        if (value instanceof Integer count) {
            return count != 0;
        }
        if (value instanceof Enum<?> state) {
            return !state.name().startsWith("SKIP_") && !state.name().equals("READ_INITIAL");
        }
        return value instanceof ChannelHandler half
                ? isUnderWay(half)
                : value instanceof Collection<?> queue && !queue.isEmpty();
    }

    public static @Nullable Object read(Field field, Object owner) {
        try {
            return field.get(owner);
        } catch (IllegalAccessException impossible) {
            throw new LinkageError("cannot read " + field, impossible);
        }
    }

    public static @Nullable Field find(Class<?> owner, String name) {
        try {
            Field field = owner.getDeclaredField(name);
            return field.trySetAccessible() ? field : null;
        } catch (NoSuchFieldException | SecurityException | LinkageError absent) {
            return null;
        }
    }
}
