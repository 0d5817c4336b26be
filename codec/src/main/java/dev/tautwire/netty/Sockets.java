package dev.tautwire.netty;

import dev.tautwire.netty.internal.NettyJars;
import dev.tautwire.netty.internal.Notices;
import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import java.lang.System.Logger.Level;
import java.lang.reflect.Constructor;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.IntFunction;

/** What differs between Netty's transports. */
record Sockets(
        String name,
        IntFunction<EventLoopGroup> newGroup,
        Class<? extends ServerChannel> tcpServer,
        Class<? extends Channel> tcpClient,
        Class<? extends ServerChannel> unixServer,
        Class<? extends Channel> unixClient,
        Function<Path, SocketAddress> unixAddress) {

    @SuppressWarnings("deprecation") // What replaces NioEventLoopGroup is not in Netty 4.1.
    static final Sockets NIO = new Sockets(
            "nio",
            NioEventLoopGroup::new,
            NioServerSocketChannel.class,
            NioSocketChannel.class,
            NioServerDomainSocketChannel.class,
            NioDomainSocketChannel.class,
            UnixDomainSocketAddress::of);

    static Sockets epollOrNio() {
        try {
            Class<?> epoll = Class.forName("io.netty.channel.epoll.Epoll", false, Sockets.class.getClassLoader());
            if (!NettyJars.checkSeries(epoll) || NettyJars.isTooOld(epoll)) {
                return chosen(NIO, "the epoll jar, " + NettyJars.versionOf(epoll) + ", does not fit the rest of Netty");
            }
            Object cause = epoll.getMethod("unavailabilityCause").invoke(null);
            return cause instanceof Throwable failure ? withoutEpoll(failure) : chosen(epoll(), "it is available");
        } catch (ClassNotFoundException absent) {
            return chosen(NIO, "netty-transport-native-epoll is not on the class path");
        } catch (ReflectiveOperationException | LinkageError unusable) {
            return withoutEpoll(unusable);
        }
    }

    private static Sockets withoutEpoll(Throwable failure) {
        Throwable cause = failure.getCause();
        return chosen(NIO, "epoll is unavailable: " + failure + (cause == null ? "" : ", caused by " + cause));
    }

    private static Sockets chosen(Sockets sockets, String reason) {
        if (Notices.isNew(Sockets.class)) {
            boolean expected = sockets.name.equals("epoll") || !"Linux".equals(System.getProperty("os.name"));
            // Not +, which is slow to link, since every start comes here.
            Notices.log(
                    expected ? Level.DEBUG : Level.INFO,
                    String.join(" ", "Transport.best() chose", sockets.name, "because", reason));
        }
        return sockets;
    }

    /** Loads by name, since the epoll jar is an optional run-time dependency. */
    private static Sockets epoll() throws ReflectiveOperationException {
        var group = load("io.netty.channel.epoll.EpollEventLoopGroup", EventLoopGroup.class)
                .getConstructor(int.class);
        return new Sockets(
                "epoll",
                threads -> construct(group, threads),
                load("io.netty.channel.epoll.EpollServerSocketChannel", ServerChannel.class),
                load("io.netty.channel.epoll.EpollSocketChannel", Channel.class),
                load("io.netty.channel.epoll.EpollServerDomainSocketChannel", ServerChannel.class),
                load("io.netty.channel.epoll.EpollDomainSocketChannel", Channel.class),
                path -> new DomainSocketAddress(path.toString()));
    }

    private static <T> Class<? extends T> load(String name, Class<T> type) throws ClassNotFoundException {
        return Class.forName(name).asSubclass(type);
    }

    private static EventLoopGroup construct(Constructor<? extends EventLoopGroup> group, int threads) {
        try {
            return group.newInstance(threads);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Cannot create " + threads + " epoll event loops", e);
        }
    }
}
