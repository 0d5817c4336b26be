package dev.tautwire.traffic;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.DefaultChannelConfig;
import io.netty.channel.embedded.EmbeddedChannel;
import java.io.IOException;

/**
 * A channel with the habits of a socket that {@link EmbeddedChannel} lacks: it reads only when asked to, its output can
 * back up, and a task never runs inside another call.
 */
public final class SimulatedChannel extends EmbeddedChannel {
    /** Sent, and not yet read by the peer. */
    final StringBuilder output = new StringBuilder();

    private ChannelConfig config;
    private boolean readPending;
    private boolean congested;
    private boolean writing;

    /** Reads some of the input if a read is pending, and returns whether it did. */
    public boolean readFrom(StringBuilder input, int most) {
        if (!isOpen() || !readPending || input.isEmpty()) {
            return false;
        }
        readPending = false;
        int count = Math.min(most, input.length());
        ByteBuf read = ((CountingAllocator) alloc()).own(input.substring(0, count));
        input.delete(0, count);
        pipeline().fireChannelRead(read).fireChannelReadComplete();
        return true;
    }

    /** Reads for as long as it is asked to, and closes on reaching the end of what a departed peer sent. */
    public void readToTheEnd(StringBuilder input) {
        do {
            runTasks();
        } while (readFrom(input, 1024));
        if (isOpen() && readPending) {
            unsafe().close(newPromise());
            runTasks();
        }
    }

    public String sent() {
        return output.toString();
    }

    boolean isReadPending() {
        return readPending;
    }

    public void setCongested(boolean value) {
        congested = value;
        if (isOpen()) {
            doWrite(unsafe().outboundBuffer());
        }
    }

    /** What a transport does when the peer resets the connection. */
    public void reset() {
        if (isOpen()) {
            pipeline().fireExceptionCaught(new IOException("Connection reset"));
            unsafe().close(newPromise());
        }
    }

    /** Returns whether there were any. */
    public boolean runTasks() {
        boolean any = hasPendingTasks();
        super.runPendingTasks();
        return any;
    }

    @Override
    public void runPendingTasks() {}

    @Override
    public ChannelConfig config() {
        if (config == null) {
            config = new DefaultChannelConfig(this) {
                @Override
                protected void autoReadCleared() {
                    readPending = false;
                }
            };
        }
        return config;
    }

    @Override
    protected void doBeginRead() {
        readPending = true;
    }

    @Override
    protected void doWrite(ChannelOutboundBuffer pending) {
        if (writing) {
            return;
        }
        writing = true;
        while (!congested && isOpen() && pending.current() instanceof ByteBuf bytes) {
            output.append(bytes.toString(ISO_8859_1));
            pending.remove();
        }
        writing = false;
    }
}
