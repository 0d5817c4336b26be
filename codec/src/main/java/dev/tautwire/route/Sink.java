package dev.tautwire.route;

import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_TYPE;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tautwire.netty.Http1Headers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A streamed response that takes items only as fast as the client reads them. It may be used from any thread, and never
 * waits for the client. Use {@link Call#onEnd} to learn that the client has left.
 *
 * <pre>{@code
 * Sink<ServerSentEvent> sink = call.events();
 * sink.onReady(() -> {
 *     while (sink.isReady() && rows.hasNext()) {
 *         sink.offer(ServerSentEvent.of(rows.next()));
 *     }
 *     if (!rows.hasNext()) {
 *         sink.close();
 *     }
 * });
 * }</pre>
 *
 * @param <T> the items
 */
public final class Sink<T> {
    /** Items gather up to this size until the event loop's next turn, and leave as one piece. */
    private static final int BATCH_SIZE = 32 * 1024;

    private static final Duration PROBE_INTERVAL = Duration.ofSeconds(1);
    private static final ServerSentEvent PROBE = ServerSentEvent.comment("");

    private final Call call;
    private final SinkFormat<T> format;
    private final Object lock = new Object();

    private @Nullable ByteBuf batch;
    private @Nullable Runnable producer;
    private boolean producerWaits;
    private boolean roomPromised;
    private boolean closed;

    /** Event loop only. */
    private boolean sentSinceProbe;

    Sink(Call call, SinkFormat<T> format) {
        this.call = call;
        this.format = format;
    }

    void open() {
        HttpResponse head = new DefaultHttpResponse(HTTP_1_1, OK, Http1Headers.factory());
        head.headers().set(CONTENT_TYPE, format.mediaType());
        HttpUtil.setTransferEncodingChunked(
                head, call.request().protocolVersion().equals(HTTP_1_1));
        format.prepare(head.headers());
        call.send(head);
        call.onEnd(this::discard);
        if (call.request().method().equals(HttpMethod.HEAD)) {
            close();
        }
    }

    /** Sends an item. Returns false, without sending it, if the client is behind or the sink is closed. */
    public boolean offer(T item) {
        requireNonNull(item, "item");
        synchronized (lock) {
            if (!isReady()) {
                return false;
            }
            roomPromised = false;
            if (batch == null) {
                call.execute(unused -> sendBatch());
                batch = call.channel().alloc().buffer();
            }
            append(item, batch);
            return true;
        }
    }

    private void append(T item, ByteBuf out) {
        int start = out.writerIndex();
        try {
            format.encode(item, out);
        } catch (RuntimeException | Error failure) {
            out.writerIndex(start);
            throw failure;
        }
    }

    /** Whether there is room. If so, the next item offered is taken, unless the sink closes first. */
    public boolean isReady() {
        synchronized (lock) {
            roomPromised |= hasRoom();
            producerWaits |= !roomPromised;
            return roomPromised && !closed;
        }
    }

    /** Whether the sink has not been closed, and the client is still there as far as is known. */
    public boolean isOpen() {
        synchronized (lock) {
            return !closed;
        }
    }

    /**
     * Sets a task that runs on the event loop when there is room: once at first, and again whenever {@link #offer} or
     * {@link #isReady} has returned false. If it throws, the call fails.
     */
    public void onReady(Runnable task) {
        synchronized (lock) {
            producer = requireNonNull(task, "task");
            producerWaits = true;
        }
        wakeProducer();
    }

    /** Ends the response after the items taken so far. Closing again does nothing. */
    public void close() {
        synchronized (lock) {
            if (!closed) {
                closed = true;
                call.execute(unused -> call.send(LastHttpContent.EMPTY_LAST_CONTENT));
            }
        }
    }

    boolean isEventStream() {
        return format.mediaType().equalsIgnoreCase(EventStreamFormat.MEDIA_TYPE);
    }

    /** Sends a comment each second on a quiet event stream. Only a write shows whether a half-closed client has left. */
    void probeClient() {
        sentSinceProbe = false;
        call.schedule(PROBE_INTERVAL, unused -> {
            if (isOpen()) {
                if (!sentSinceProbe && call.channel().isWritable()) {
                    call.send(new DefaultHttpContent(Unpooled.copiedBuffer(PROBE.toString(), UTF_8)));
                }
                probeClient();
            }
        });
    }

    private boolean hasRoom() {
        return call.channel().isWritable() && (batch == null || batch.readableBytes() < BATCH_SIZE);
    }

    private void sendBatch() {
        ByteBuf piece = takeBatch();
        if (piece != null) {
            sentSinceProbe = true;
            call.send(new DefaultHttpContent(piece));
            wakeProducer();
        }
    }

    void wakeProducer() {
        synchronized (lock) {
            Runnable task = producer;
            if (task != null && producerWaits && !closed && hasRoom()) {
                producerWaits = false;
                // Scheduled, so that behind a fast client the loop still polls its other sockets.
                call.executor().schedule(() -> produce(task), 0, TimeUnit.NANOSECONDS);
            }
        }
    }

    private void produce(Runnable task) {
        if (isOpen()) {
            call.run(unused -> task.run());
        }
    }

    private @Nullable ByteBuf takeBatch() {
        synchronized (lock) {
            ByteBuf taken = batch;
            batch = null;
            return taken;
        }
    }

    private void discard() {
        synchronized (lock) {
            closed = true;
            ReferenceCountUtil.release(takeBatch());
        }
    }
}
