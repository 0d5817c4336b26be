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
import org.jspecify.annotations.Nullable;

/** A bound socket, TCP or Unix. */
record ListeningSocket(Channel channel, URI url, @Nullable Path file) {
    static ListeningSocket bind(Http1ServerBuilder options, EventLoopGroup group, ChannelHandler initializer)
            throws IOException {
        Path file = options.unixSocket;
        if (file == null) {
            return bindTcp(options, options.port, options.tls == null ? "http" : "https", group, initializer);
        }
        try {
            return unix(options.transport, file, group, initializer);
        } catch (IOException failure) {
            throw cannotListen(file.toString(), failure);
        }
    }

    static ListeningSocket bindTcp(
            Http1ServerBuilder options, int port, String scheme, EventLoopGroup group, ChannelHandler initializer)
            throws IOException {
        // No timeout covers a quiet WebSocket or event stream, so the kernel has to find its dead peers.
        ServerBootstrap bootstrap = options.transport
                .serverBootstrap(group)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(initializer);
        try {
            InetAddress address = InetAddress.getByName(options.host);
            Channel channel = bind(bootstrap, new InetSocketAddress(address, port));
            int boundPort = ((InetSocketAddress) channel.localAddress()).getPort();
            String authority = NetUtil.toSocketAddressString(NetUtil.toAddressString(address), boundPort);
            return new ListeningSocket(channel, URI.create(scheme + "://" + authority + "/"), null);
        } catch (IOException failure) {
            throw cannotListen(options.host + " port " + port, failure);
        }
    }

    /** Call once the event loops have stopped. Netty removes the file on close, but in 4.1.110 not on NIO. */
    void removeStaleFile() {
        if (file == null) {
            return;
        }
        try {
            SocketFiles.clear(file);
        } catch (IOException notOurs) {
            // Another server has taken the path.
        }
    }

    private static IOException cannotListen(String where, IOException failure) {
        return new IOException("Cannot listen on " + where + ": " + failure.getMessage(), failure);
    }

    private static ListeningSocket unix(
            Transport transport, Path file, EventLoopGroup group, ChannelHandler initializer) throws IOException {
        SocketFiles.clear(file);
        Channel channel =
                bind(transport.unixServerBootstrap(group).childHandler(initializer), transport.unixAddress(file));
        return new ListeningSocket(channel, URI.create("unix:" + file.toUri().getRawPath()), file);
    }

    private static Channel bind(ServerBootstrap bootstrap, SocketAddress address) throws IOException {
        ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(bound.cause().getMessage(), bound.cause());
        }
        return bound.channel();
    }
}
