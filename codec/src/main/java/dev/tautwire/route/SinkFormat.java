package dev.tautwire.route;

import dev.tautwire.handler.spi.Weighted;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaders;

/**
 * How a {@link Sink} writes items as one media type. A format is shared by all connections. Give it to {@link
 * Router.Builder#sinkFormat}, or list it for {@link java.util.ServiceLoader}.
 *
 * @param <T> the items
 */
public interface SinkFormat<T> extends Weighted {
    /** The media type without parameters, such as {@code application/x-ndjson}. */
    String mediaType();

    /** The class of the items. */
    Class<T> itemType();

    /** Adjusts the response's fields, in which Content-Type is already set. */
    default void prepare(HttpHeaders fields) {}

    /** Appends one item. Runs on the thread that offered it. */
    void encode(T item, ByteBuf out);
}
