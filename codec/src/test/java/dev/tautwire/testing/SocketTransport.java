package dev.tautwire.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.Optional;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** The transports that socket tests run on. Netty 4.1 has no io_uring, so its classes are found by name. */
public enum SocketTransport {
    NIO("io.netty.channel.socket.nio.Nio"),
    EPOLL("io.netty.channel.epoll.Epoll"),
    IO_URING("io.netty.channel.uring.IoUring");

    // Netty 4.2.21 corrupts native memory now and then when an io_uring loop shuts down, which aborts the JVM.
    // So all tests share one, on a daemon thread, and it never does.
    private static EventLoopGroup sharedIoUringLoop;

    private final String classPrefix;

    SocketTransport(String classPrefix) {
        this.classPrefix = classPrefix;
    }

    /** Skips the calling test, with the reason, where this transport does not work. */
    public void assumeAvailable() {
        Optional<Throwable> cause = unavailabilityCause();
        assumeTrue(cause.isEmpty(), () -> this + " is not available: " + cause.orElseThrow());
    }

    /** Provides one event loop, which the caller gives to {@link #release}. Skips the calling test where the transport is missing. */
    @SuppressWarnings("deprecation") // The replacements for these groups do not exist in Netty 4.1.
    public EventLoopGroup acquireLoop() {
        assumeAvailable();
        return switch (this) {
            case NIO -> new NioEventLoopGroup(1);
            case EPOLL -> new EpollEventLoopGroup(1);
            case IO_URING -> ioUringLoop();
        };
    }

    /** Ends the caller's use of a loop. The caller closes its own channels, since the loop may live on. */
    public void release(EventLoopGroup loop) {
        if (this != IO_URING) {
            loop.shutdownGracefully(0, 20, TimeUnit.SECONDS).syncUninterruptibly();
        }
    }

    /** Closes channels past their handlers, as the shutdown of their loop would. */
    public static void closeAtOnce(Iterable<Channel> channels) {
        for (Channel channel : channels) {
            channel.eventLoop().execute(() -> channel.unsafe().close(channel.voidPromise()));
            channel.closeFuture().syncUninterruptibly();
            // The handlers are removed, and release what they hold, in tasks that follow the close.
            for (int i = 0; i < 3; i++) {
                channel.eventLoop().submit(() -> {}).syncUninterruptibly();
            }
        }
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

    private static synchronized EventLoopGroup ioUringLoop() {
        if (sharedIoUringLoop == null) {
            sharedIoUringLoop = newIoUringLoop();
        }
        return sharedIoUringLoop;
    }

    private static EventLoopGroup newIoUringLoop() {
        try {
            Object handlers = Class.forName(IO_URING.classPrefix + "IoHandler")
                    .getMethod("newFactory")
                    .invoke(null);
            return Class.forName("io.netty.channel.MultiThreadIoEventLoopGroup")
                    .asSubclass(EventLoopGroup.class)
                    .getConstructor(int.class, ThreadFactory.class, Class.forName("io.netty.channel.IoHandlerFactory"))
                    .newInstance(1, new DefaultThreadFactory("io-uring", true), handlers);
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
