package dev.tautwire.perf.harness;

import io.netty.buffer.ByteBuf;
import io.netty.channel.AbstractChannel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelMetadata;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelConfig;
import io.netty.channel.EventLoop;
import io.netty.channel.local.LocalAddress;
import java.net.SocketAddress;
import java.util.function.Consumer;

/** The least that owns an ordinary pipeline. EmbeddedChannel's queues and tasks would be timed with the codec. */
final class SocketlessChannel extends AbstractChannel {
    private static final ChannelMetadata METADATA = new ChannelMetadata(false);

    private final ChannelConfig config = new DefaultChannelConfig(this);
    private final Consumer<ByteBuf> wire;
    private boolean open = true;

    /** The wire is shown each buffer that is flushed, and takes all of it at once. */
    SocketlessChannel(Consumer<ByteBuf> wire) {
        super(null);
        this.wire = wire;
    }

    @Override
    public ChannelConfig config() {
        return config;
    }

    @Override
    public ChannelMetadata metadata() {
        return METADATA;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public boolean isActive() {
        return open;
    }

    @Override
    protected boolean isCompatible(EventLoop loop) {
        return true;
    }

    @Override
    protected SocketAddress localAddress0() {
        return LocalAddress.ANY;
    }

    @Override
    protected SocketAddress remoteAddress0() {
        return LocalAddress.ANY;
    }

    @Override
    protected void doBeginRead() {}

    @Override
    protected void doClose() {
        open = false;
    }

    @Override
    protected void doDisconnect() {
        doClose();
    }

    @Override
    protected void doBind(SocketAddress address) {
        throw new UnsupportedOperationException("no socket to bind");
    }

    @Override
    protected void doWrite(ChannelOutboundBuffer output) {
        while (output.current() instanceof ByteBuf bytes) {
            wire.accept(bytes);
            output.remove();
        }
    }

    @Override
    protected AbstractUnsafe newUnsafe() {
        return new AbstractUnsafe() {
            @Override
            public void connect(SocketAddress remote, SocketAddress local, ChannelPromise promise) {
                promise.setFailure(new UnsupportedOperationException("no socket to connect"));
            }
        };
    }
}
