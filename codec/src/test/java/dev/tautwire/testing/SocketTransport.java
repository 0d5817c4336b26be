package dev.tautwire.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import java.util.Optional;

/** The transports that socket tests run on. Netty 4.1 has no io_uring, so its classes are found by name. */
public enum SocketTransport {
    NIO("io.netty.channel.socket.nio.Nio"),
    EPOLL("io.netty.channel.epoll.Epoll"),
    IO_URING("io.netty.channel.uring.IoUring");

    private final String classPrefix;

    SocketTransport(String classPrefix) {
        this.classPrefix = classPrefix;
    }

    /** Skips the calling test, with the reason, where this transport does not work. */
    public void assumeAvailable() {
        Optional<Throwable> cause = unavailabilityCause();
        assumeTrue(cause.isEmpty(), () -> this + " is not available: " + cause.orElseThrow());
    }

    /** Creates event loops, which the caller shuts down. Skips the calling test where the transport is missing. */
    @SuppressWarnings("deprecation") // The replacements for these groups do not exist in Netty 4.1.
    public EventLoopGroup newGroup(int threads) {
        assumeAvailable();
        return switch (this) {
            case NIO -> new NioEventLoopGroup(threads);
            case EPOLL -> new EpollEventLoopGroup(threads);
            case IO_URING -> newIoUringGroup(threads);
        };
    }

    public ServerBootstrap serverBootstrap(EventLoopGroup group) {
        return new ServerBootstrap().group(group).channel(channelClass("ServerSocketChannel", ServerChannel.class));
    }

    public Bootstrap clientBootstrap(EventLoopGroup group) {
        return new Bootstrap().group(group).channel(channelClass("SocketChannel", SocketChannel.class));
    }

    private Optional<Throwable> unavailabilityCause() {
        try {
            return switch (this) {
                case NIO -> Optional.empty();
                case EPOLL -> Optional.ofNullable(Epoll.unavailabilityCause());
                case IO_URING ->
                    Optional.ofNullable((Throwable) Class.forName(classPrefix)
                            .getMethod("unavailabilityCause")
                            .invoke(null));
            };
        } catch (ReflectiveOperationException e) {
            return Optional.of(e);
        }
    }

    private EventLoopGroup newIoUringGroup(int threads) {
        try {
            Object handlers = Class.forName(classPrefix + "IoHandler")
                    .getMethod("newFactory")
                    .invoke(null);
            return Class.forName("io.netty.channel.MultiThreadIoEventLoopGroup")
                    .asSubclass(EventLoopGroup.class)
                    .getConstructor(int.class, Class.forName("io.netty.channel.IoHandlerFactory"))
                    .newInstance(threads, handlers);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot create io_uring event loops", e);
        }
    }

    private <T> Class<? extends T> channelClass(String suffix, Class<T> type) {
        try {
            return Class.forName(classPrefix + suffix).asSubclass(type);
        } catch (ClassNotFoundException e) {
            throw new LinkageError(this + " has no " + suffix, e);
        }
    }
}
