package dev.tautwire.handler;

import dev.tautwire.netty.Transport;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.URI;
import java.nio.file.Path;

/** A bound socket, TCP or Unix. Netty removes a socket's file when the channel closes. */
record ListeningSocket(Channel channel, URI url) {
    static ListeningSocket bind(Http1ServerBuilder options, EventLoopGroup group, ChannelHandler initializer)
            throws IOException {
        Path file = options.unixSocket;
        try {
            return file == null ? tcp(options, group, initializer) : unix(options.transport, file, group, initializer);
        } catch (IOException failure) {
            String where = file == null ? options.host + " port " + options.port : file.toString();
            throw new IOException("Cannot listen on " + where + ": " + failure.getMessage(), failure);
        }
    }

    private static ListeningSocket tcp(Http1ServerBuilder options, EventLoopGroup group, ChannelHandler initializer)
            throws IOException {
        InetAddress address = InetAddress.getByName(options.host);
        // No timeout covers a quiet WebSocket or event stream, so the kernel has to find its dead peers.
        ServerBootstrap bootstrap = options.transport
                .serverBootstrap(group)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(initializer);
        Channel channel = bind(bootstrap, new InetSocketAddress(address, options.port));
        int port = ((InetSocketAddress) channel.localAddress()).getPort();
        String authority = NetUtil.toSocketAddressString(NetUtil.toAddressString(address), port);
        return new ListeningSocket(
                channel, URI.create((options.tls == null ? "http://" : "https://") + authority + "/"));
    }

    private static ListeningSocket unix(
            Transport transport, Path file, EventLoopGroup group, ChannelHandler initializer) throws IOException {
        SocketFiles.clear(file);
        Channel channel =
                bind(transport.unixServerBootstrap(group).childHandler(initializer), transport.unixAddress(file));
        return new ListeningSocket(channel, URI.create("unix:" + file.toUri().getRawPath()));
    }

    private static Channel bind(ServerBootstrap bootstrap, SocketAddress address) throws IOException {
        ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(bound.cause().getMessage(), bound.cause());
        }
        return bound.channel();
    }
}
