package dev.tautwire.netty;

import dev.tautwire.netty.internal.NettyJars;
import dev.tautwire.netty.internal.server.HalfClosingBootstrap;
import dev.tautwire.scan.Scanners;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import java.net.SocketAddress;
import java.nio.file.Path;

/**
 * Chooses epoll or NIO, and creates matching event loop groups and bootstraps.
 *
 * <pre>{@code
 * Transport transport = Transport.best();
 * EventLoopGroup group = transport.newEventLoopGroup(4);
 * transport.serverBootstrap(group).childHandler(initializer).bind(8080);
 * }</pre>
 *
 * <p>Accepted connections have {@link ChannelOption#ALLOW_HALF_CLOSURE} on, so that a client that shuts its output
 * after a request still gets the answer. The server codec closes such a connection when it is done, or
 * after {@link dev.tautwire.wire.Http1Config#halfCloseTimeout()} without a write, even if it has been removed.
 *
 * <p>With a codec that does not, such as the stock one, the connection is closed when its requests have been answered, or
 * after 30 seconds without a write. To see to that yourself, set the option with {@link ServerBootstrap#childOption}.
 */
public final class Transport {
    static {
        NettyJars.check();
    }

    private final Sockets sockets;

    private Transport(Sockets sockets) {
        this.sockets = sockets;
    }

    /**
     * Returns epoll where it works, else NIO. Epoll needs Linux on x86-64 or aarch64, and the matching
     * {@code netty-transport-native-epoll} jar on the class path. The first call logs the choice and its
     * reason under {@code dev.tautwire}: at INFO for NIO on Linux, else at DEBUG.
     */
    public static Transport best() {
        return new Transport(Sockets.epollOrNio());
    }

    /** Returns the NIO transport, which works everywhere. */
    public static Transport nio() {
        return new Transport(Sockets.NIO);
    }

    /** Names the byte scanner that every parser in this JVM uses, for a start-up message. */
    public static String scannerName() {
        return Scanners.ACTIVE.name();
    }

    /** Returns {@code "epoll"} or {@code "nio"}. */
    public String name() {
        return sockets.name();
    }

    /**
     * Creates event loops, which the caller shuts down.
     *
     * @param threads how many, or 0 for Netty's default
     */
    public EventLoopGroup newEventLoopGroup(int threads) {
        if (threads < 0) {
            throw new IllegalArgumentException("threads must not be negative: " + threads);
        }
        return sockets.newGroup().apply(threads);
    }

    /** Prepares a TCP server on a group of this transport. The caller adds a child handler and binds. */
    public ServerBootstrap serverBootstrap(EventLoopGroup group) {
        return HalfClosingBootstrap.of(sockets.tcpServer()).group(group);
    }

    /** Prepares a TCP client on a group of this transport. The caller adds a handler and connects. */
    public Bootstrap clientBootstrap(EventLoopGroup group) {
        return new Bootstrap().group(group).channel(sockets.tcpClient());
    }

    /**
     * Like {@link #serverBootstrap}, for binding to a {@link #unixAddress}. Half-closure needs epoll here: Netty closes
     * a NIO domain socket as soon as its input ends.
     */
    public ServerBootstrap unixServerBootstrap(EventLoopGroup group) {
        return sockets.equals(Sockets.NIO)
                ? new ServerBootstrap().group(group).channel(sockets.unixServer())
                : HalfClosingBootstrap.of(sockets.unixServer()).group(group);
    }

    /** Like {@link #clientBootstrap}, for connecting to a {@link #unixAddress}. */
    public Bootstrap unixClientBootstrap(EventLoopGroup group) {
        return new Bootstrap().group(group).channel(sockets.unixClient());
    }

    /** Returns the address of a Unix domain socket, in the class that this transport takes. */
    public SocketAddress unixAddress(Path path) {
        return sockets.unixAddress().apply(path);
    }

    @Override
    public String toString() {
        return name();
    }
}
