package dev.tautwire.traffic;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.RefusalEvent;
import dev.tautwire.netty.internal.channel.Pipelines;
import dev.tautwire.wire.Role;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.EncoderException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * The application at one end of a connection that carries a fixed number of numbered exchanges. It writes its messages
 * a part at a time when told to, checks what it receives, and can be told to act from inside a callback.
 */
public final class Endpoint extends ChannelInboundHandlerAdapter {
    /** Where an action runs: between events, or re-entrantly. */
    public enum Moment {
        NOW,
        IN_READ,
        IN_READ_COMPLETE,
        IN_WRITABILITY_CHANGE,
        IN_WRITE_LISTENER
    }

    public final CountingAllocator allocator = new CountingAllocator();
    public final Channel channel;
    public final List<Throwable> errors = new CopyOnWriteArrayList<>();
    private final Role role;
    private final Plan plan;
    private final List<ChannelHandler> codec;
    private final Map<Moment, Queue<Runnable>> deferred = new EnumMap<>(Moment.class);
    private final List<ChannelFuture> promises = new CopyOnWriteArrayList<>();
    private final Queue<Object> parts = new ArrayDeque<>();

    @SuppressWarnings("JdkObsolete") // The test reads it while an event loop writes.
    private final StringBuffer received = new StringBuffer();

    private final AtomicInteger headsReceived = new AtomicInteger();
    private int messagesBegun;
    private boolean writeFailed;
    private boolean refused;
    private boolean gotErrorResponse;
    private volatile boolean autoRead = true;
    private volatile boolean keepsReading;
    private volatile boolean eager;
    private volatile boolean codecRemoved;

    public Endpoint(Channel channel, Role role, Plan plan) {
        this.channel = channel;
        this.role = role;
        this.plan = plan;
        Stream.of(Moment.values()).forEach(moment -> deferred.put(moment, new ConcurrentLinkedQueue<>()));
        channel.config().setAllocator(allocator).setWriteBufferWaterMark(new WriteBufferWaterMark(256, 512));
        codec = plan.addCodec(channel.pipeline(), role);
        channel.pipeline().addLast(this);
    }

    public void at(Moment moment, Runnable action) {
        if (moment == Moment.NOW) {
            action.run();
        } else {
            deferred.get(moment).add(action);
        }
    }

    public void forgetDeferredActions() {
        deferred.values().forEach(Queue::clear);
    }

    /** Writes the next part, and returns false if none is due. */
    public boolean writeNext() {
        if (parts.isEmpty() && messagesBegun < (role == Role.CLIENT ? plan.requests() : headsReceived.get())) {
            parts.addAll(plan.parts(role, messagesBegun++, allocator));
        }
        if (parts.isEmpty() || codecRemoved) {
            return false;
        }
        ChannelPromise promise = channel.newPromise().addListener(done -> written(done.cause()));
        promises.add(promise);
        channel.write(parts.remove(), promise);
        return true;
    }

    /** Writes all that is due, now and after each message that it reads, and does not flush. */
    public void writeEagerly() {
        // A test that writes from its own thread must stay the only writer.
        eager = channel.eventLoop().inEventLoop();
        if (writeNext()) {
            writeEagerly();
        }
    }

    public void writeAllDue() {
        while (writeNext()) {
            channel.flush();
        }
        channel.flush();
    }

    /** From now on, reads by hand if {@code autoRead} is off. If it is on, the codec gets no help. */
    public void keepReading() {
        keepsReading = true;
        readIfManual();
    }

    public void setAutoRead(boolean value) {
        autoRead = value;
        channel.config().setAutoRead(value);
        readIfManual();
    }

    boolean choseAutoRead() {
        return autoRead;
    }

    public void removeCodec() {
        codecRemoved = true;
        for (ChannelHandler handler : codec) {
            // A channel that has closed empties its pipeline meanwhile.
            Pipelines.removeIfPresent(channel.pipeline(), handler);
        }
    }

    public void close() {
        promises.add(channel.close());
    }

    boolean hasSentAllRequests() {
        return messagesBegun == plan.requests()
                && parts.isEmpty()
                && promises.stream().allMatch(ChannelFuture::isDone);
    }

    boolean gotErrorResponse() {
        return gotErrorResponse;
    }

    public boolean hasReceivedAll() {
        return received.length() >= plan.expected(role.peer()).length();
    }

    /** Whether the application was told, in any way, that something went wrong. */
    public boolean sawFailure() {
        return writeFailed || refused || gotErrorResponse || !errors.isEmpty();
    }

    /** For when the channel has closed: all that arrived was in order, no promise is open, and no buffer is left. */
    public void assertClean() {
        parts.forEach(ReferenceCountUtil::release);
        parts.clear();
        assertThat(plan.expected(role.peer())).as("what the %s received", role).startsWith(received);
        assertThat(promises).as("promises of the %s", role).allMatch(ChannelFuture::isDone);
        allocator.assertAllReleased();
    }

    public void assertUndisturbed() {
        assertThat(errors).as("errors of the %s", role).isEmpty();
        assertThat(received.toString()).as("what the %s received", role).isEqualTo(plan.expected(role.peer()));
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof HttpObject object && object.decoderResult().isFailure()) {
            errors.add(new IOException(object.decoderResult().cause()));
            ReferenceCountUtil.release(message);
            return;
        }
        gotErrorResponse |=
                message instanceof HttpResponse response && response.status().code() != 200;
        if (!gotErrorResponse) {
            record(message);
        }
        ReferenceCountUtil.release(message);
        if (eager) {
            writeEagerly();
        }
        runDeferred(Moment.IN_READ);
    }

    private void record(Object message) {
        if (message instanceof HttpMessage head) {
            received.append('<').append(head.headers().get(Plan.NUMBER)).append(':');
            headsReceived.incrementAndGet();
        } else if (message instanceof HttpContent piece) {
            received.append(piece.content().toString(ISO_8859_1)).append(piece instanceof LastHttpContent ? ">" : "");
        } else if (!codecRemoved) {
            received.append("raw bytes");
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext ctx) {
        runDeferred(Moment.IN_READ_COMPLETE);
        readIfManual();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        runDeferred(Moment.IN_WRITABILITY_CHANGE);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        refused |= event instanceof RefusalEvent;
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        errors.add(cause);
    }

    private void written(Throwable failure) {
        writeFailed |= failure != null;
        // A request that is refused whole leaves the connection open, but a gap in the numbers.
        if (failure instanceof EncoderException && role == Role.CLIENT) {
            close();
        }
        runDeferred(Moment.IN_WRITE_LISTENER);
    }

    private void readIfManual() {
        if (keepsReading && !autoRead) {
            channel.read();
        }
    }

    private void runDeferred(Moment moment) {
        for (Runnable action; (action = deferred.get(moment).poll()) != null; ) {
            action.run();
        }
    }
}
