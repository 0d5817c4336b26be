package dev.tautwire.netty.internal.server;

import io.netty.channel.ChannelHandler;

/** Marks the handlers that drive a {@link ServerConnection}, so that this package can find them in a pipeline. */
public final class ServerHalf {
    public interface Inbound extends ChannelHandler {}

    public interface Outbound extends ChannelHandler {}

    private ServerHalf() {}
}
