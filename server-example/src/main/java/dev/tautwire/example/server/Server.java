package dev.tautwire.example.server;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import dev.tautwire.netty.stream.ChunkedBodyHandler;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerExpectContinueHandler;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** A listening socket, its event loops, and the pipeline of each connection. */
record Server(EventLoopGroup group, Channel listener, URI url) implements AutoCloseable {
    enum Codec {
        TAUTWIRE,
        NETTY;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static Server start(Transport transport, String host, int port, int workers, Codec codec) throws IOException {
        InetAddress address = InetAddress.getByName(host);
        EventLoopGroup group = transport.newEventLoopGroup(workers);
        ChannelFuture bind = transport
                .serverBootstrap(group)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        addHandlers(channel.pipeline(), codec);
                    }
                })
                .bind(address, port)
                .awaitUninterruptibly();
        if (!bind.isSuccess()) {
            stop(group);
            throw new IOException(bind.cause().getMessage(), bind.cause());
        }
        int boundPort = ((InetSocketAddress) bind.channel().localAddress()).getPort();
        String authority = NetUtil.toSocketAddressString(NetUtil.toAddressString(address), boundPort);
        return new Server(group, bind.channel(), URI.create("http://" + authority + "/"));
    }

    private static void addHandlers(ChannelPipeline pipeline, Codec codec) {
        pipeline.addLast(new BackPressure());
        if (codec == Codec.TAUTWIRE) {
            pipeline.addLast(new Http1ServerCodec());
        } else {
            // The stock codec never closes a connection, neither when asked to nor when it is half-closed.
            pipeline.addLast(new HttpServerCodec(), new HttpServerKeepAliveHandler());
            pipeline.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
        }
        pipeline.addLast(new HttpServerExpectContinueHandler(), new ChunkedBodyHandler(), new Routes());
    }

    void awaitClose() throws InterruptedException {
        listener.closeFuture().await();
    }

    @Override
    public void close() {
        stop(group);
    }

    private static void stop(EventLoopGroup group) {
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
