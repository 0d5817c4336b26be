package dev.tautwire.perf.socket;

import dev.tautwire.perf.harness.Contender;
import dev.tautwire.perf.harness.ExchangeHandler;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Serves exchanges on one epoll loop. Prints its port, and stops when its input closes: it cannot outlive a run. */
public final class ExchangeServer {
    private ExchangeServer() {}

    @SuppressWarnings("deprecation") // The only way to make the group that Netty 4.1 and 4.2 share.
    public static void main(String[] args) throws IOException {
        Contender contender = Contender.valueOf(args[0]);
        contender.checkScanner();
        EventLoopGroup loop = new EpollEventLoopGroup(1);
        try {
            Channel server = new ServerBootstrap()
                    .group(loop)
                    .channel(EpollServerSocketChannel.class)
                    .childHandler(pipelineOf(contender))
                    .bind(NetUtil.LOCALHOST4, 0)
                    .syncUninterruptibly()
                    .channel();
            System.out.println(((InetSocketAddress) server.localAddress()).getPort());
            System.in.readAllBytes();
        } finally {
            loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
        }
    }

    private static ChannelInitializer<Channel> pipelineOf(Contender contender) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                channel.pipeline()
                        .addLast(contender.serverCodec(), new ExchangeHandler(false, new Keeper()), new ResetHandler());
            }
        };
    }

    /** Holds on to the last few values, so that the JIT cannot skip making them. */
    private static final class Keeper implements Consumer<Object> {
        private final Object[] values = new Object[4];
        private int next;

        @Override
        public void accept(Object value) {
            values[next++ & (values.length - 1)] = value;
        }
    }

    /** wrk resets its connections when its time is up, which is not worth a stack trace. */
    private static final class ResetHandler extends ChannelInboundHandlerAdapter {
        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            if (!(cause instanceof IOException)) {
                ctx.fireExceptionCaught(cause);
            }
            ctx.close();
        }
    }
}
