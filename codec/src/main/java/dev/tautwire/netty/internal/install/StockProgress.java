package dev.tautwire.netty.internal.install;

import io.netty.channel.ChannelHandler;
import io.netty.channel.CombinedChannelDuplexHandler;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObjectDecoder;
import io.netty.handler.codec.http.HttpObjectEncoder;
import io.netty.handler.codec.http.HttpServerCodec;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Reads how far a stock handler has got, which Netty keeps private. A field that this version lacks, or that its module
 * does not open, counts as showing no progress.
 */
final class StockProgress {
    private static final List<Field> FIELDS = Stream.of(
                    find(CombinedChannelDuplexHandler.class, "inboundHandler"),
                    find(CombinedChannelDuplexHandler.class, "outboundHandler"),
                    find(HttpObjectDecoder.class, "currentState"),
                    find(HttpObjectEncoder.class, "state"),
                    // The methods of the requests that have no response yet.
                    find(HttpServerCodec.class, "methodQueueSize"),
                    find(HttpServerCodec.class, "queue"),
                    find(HttpClientCodec.class, "queue"))
            .flatMap(Optional::stream)
            .toList();

    private StockProgress() {}

    /** Whether it is past the start line of a message, has failed or switched, or knows of a response that is due. */
    static boolean isUnderWay(ChannelHandler stock) {
        for (Field field : FIELDS) {
            if (field.getDeclaringClass().isInstance(stock) && showsProgress(read(field, stock))) {
                return true;
            }
        }
        return false;
    }

    private static boolean showsProgress(Object value) {
        if (value instanceof ChannelHandler half) {
            return isUnderWay(half);
        }
        if (value instanceof Enum<?> state) {
            return !state.name().startsWith("SKIP_") && !state.name().equals("READ_INITIAL");
        }
        return value instanceof Collection<?> queue ? !queue.isEmpty() : value instanceof Integer count && count != 0;
    }

    private static Object read(Field field, ChannelHandler stock) {
        try {
            return field.get(stock);
        } catch (IllegalAccessException impossible) {
            throw new LinkageError("cannot read " + field, impossible);
        }
    }

    private static Optional<Field> find(Class<?> owner, String name) {
        try {
            return Optional.of(owner.getDeclaredField(name)).filter(Field::trySetAccessible);
        } catch (NoSuchFieldException absent) {
            return Optional.empty();
        }
    }
}
