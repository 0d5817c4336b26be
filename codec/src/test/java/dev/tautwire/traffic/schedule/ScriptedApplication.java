package dev.tautwire.traffic.schedule;

import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.ChannelInputShutdownReadComplete;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;

/** The handler behind the codec in a schedule. It acts only on its own executor: see {@link #run}. */
final class ScriptedApplication extends SimpleChannelInboundHandler<Object> {
    record Write(int exchange, String entry, ChannelPromise promise) {}

    private enum Pace {
        WHEN_TOLD,
        EAGER,
        STOPPED
    }

    final Journal journal = new Journal();
    final List<Write> writes = new CopyOnWriteArrayList<>();
    final List<Throwable> errors = new CopyOnWriteArrayList<>();
    /** Messages that arrived after an event had said that no more would. */
    final List<String> overtaken = new CopyOnWriteArrayList<>();

    private final Queue<Part> parts;
    private final List<ChannelFuture> closes = new CopyOnWriteArrayList<>();
    private Pace pace = Pace.WHEN_TOLD;
    private volatile ChannelHandlerContext context;
    private volatile Object endOfInput;
    private volatile int flushedWrites;

    ScriptedApplication(List<Part> script) {
        parts = new ArrayDeque<>(script);
    }

    void run(Runnable action) {
        context.executor().submit(action).syncUninterruptibly();
    }

    /** Writes the next part, and returns false if none is due. */
    boolean writeNext() {
        if (pace == Pace.STOPPED || parts.isEmpty() || !parts.element().due().test(journal)) {
            return false;
        }
        Part part = parts.remove();
        Write write = new Write(part.exchange(), part.entry(), context.newPromise());
        writes.add(write);
        context.write(part.message().apply(context.alloc()), write.promise());
        return true;
    }

    void flush() {
        if (pace != Pace.STOPPED) {
            flushedWrites = writes.size();
            context.flush();
        }
    }

    /** Writes and flushes all that is due, now and from inside each read. */
    void writeEagerly() {
        if (pace != Pace.STOPPED) {
            pace = Pace.EAGER;
            boolean wrote = true;
            while (wrote) {
                wrote = writeNext();
            }
            flush();
        }
    }

    void stopWriting() {
        pace = Pace.STOPPED;
    }

    void close() {
        stopWriting();
        closes.add(context.close());
    }

    boolean heardEndOfInput() {
        return endOfInput != null;
    }

    List<Write> flushedWrites() {
        return List.copyOf(writes).subList(0, flushedWrites);
    }

    List<ChannelFuture> promises() {
        List<ChannelFuture> promises = new ArrayList<>(closes);
        writes.forEach(write -> promises.add(write.promise()));
        return promises;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) {
        context = ctx;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext ctx, Object message) {
        if (endOfInput != null) {
            overtaken.add(message.getClass().getSimpleName() + " after " + endOfInput);
        }
        journal.record(message);
        if (pace == Pace.EAGER) {
            writeEagerly();
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof ChannelInputShutdownEvent
                || event instanceof ChannelInputShutdownReadComplete
                || (event instanceof SslCloseCompletionEvent alert && alert.isSuccess())) {
            endOfInput = event;
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        endOfInput = "channelInactive";
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
        errors.add(cause);
    }
}
