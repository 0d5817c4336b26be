package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpHeaderNames.CACHE_CONTROL;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;

/** Server-sent events, as the HTML standard defines them. */
final class EventStreamFormat implements SinkFormat<ServerSentEvent> {
    static final String MEDIA_TYPE = "text/event-stream";

    @Override
    public String mediaType() {
        return MEDIA_TYPE;
    }

    @Override
    public Class<ServerSentEvent> itemType() {
        return ServerSentEvent.class;
    }

    /** nginx buffers a response unless it is told not to. */
    @Override
    public void prepare(HttpHeaders fields) {
        fields.set(CACHE_CONTROL, HttpHeaderValues.NO_CACHE).set("x-accel-buffering", "no");
    }

    @Override
    public void encode(ServerSentEvent event, ByteBuf out) {
        out.writeBytes(event.toString().getBytes(UTF_8));
    }
}
