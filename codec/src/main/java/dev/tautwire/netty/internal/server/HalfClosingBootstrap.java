package dev.tautwire.netty.internal.server;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ReflectiveChannelFactory;
import io.netty.channel.ServerChannel;
import org.jspecify.annotations.Nullable;

/**
 * A bootstrap that allows half-closure. Netty then keeps a connection open when its client leaves, so each starts with a
 * {@link FallbackCloser}. A program that sets the option itself also closes by itself, and gets none.
 */
public final class HalfClosingBootstrap extends ServerBootstrap {
    private volatile boolean optionIsOurs = true;

    private HalfClosingBootstrap(Class<? extends ServerChannel> type) {
        channelFactory(new ListenerFactory(type));
        super.childOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    }

    public static ServerBootstrap of(Class<? extends ServerChannel> type) {
        return new HalfClosingBootstrap(type);
    }

    @Override
    public <T> ServerBootstrap childOption(ChannelOption<T> option, @Nullable T value) {
        if (ChannelOption.ALLOW_HALF_CLOSURE.equals(option)) {
            optionIsOurs = false;
        }
        return super.childOption(option, value);
    }

    /** {@code handler} and {@code childHandler} are the program's to set, so ours goes in as the listener is made. */
    private final class ListenerFactory implements ChannelFactory<ServerChannel> {
        private final ChannelFactory<ServerChannel> plain;

        ListenerFactory(Class<? extends ServerChannel> type) {
            plain = new ReflectiveChannelFactory<>(type);
        }

        @Override
        public ServerChannel newChannel() {
            ServerChannel listener = plain.newChannel();
            if (optionIsOurs) {
                listener.pipeline().addFirst(new Acceptor());
            }
            return listener;
        }
    }

    private static final class Acceptor extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object accepted) {
            ((Channel) accepted).pipeline().addFirst(FallbackCloser.NAME, new FallbackCloser());
            ctx.fireChannelRead(accepted);
        }
    }
}
