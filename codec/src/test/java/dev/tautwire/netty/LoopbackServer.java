package dev.tautwire.netty;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.SocketTransport;
import dev.tautwire.wire.Http1Config;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.awaitility.Awaitility;

/** One real connection: a Netty server on the loopback interface, and a blocking client. */
final class LoopbackServer implements AutoCloseable {
    enum Io {
        NIO(SocketTransport.NIO),
        EPOLL(SocketTransport.EPOLL),
        IO_URING(SocketTransport.IO_URING);

        private final SocketTransport transport;

        Io(SocketTransport transport) {
            this.transport = transport;
        }
    }

    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final int SOCKET_BUFFER_SIZE = 64 * 1024;

    final RecordingApplication app = new RecordingApplication();
    final Socket client = new Socket();
    /** Bytes that the server has taken from its socket. */
    final AtomicLong bytesRead = new AtomicLong();

    private final CompletableFuture<Channel> accepted = new CompletableFuture<>();
    private final ChannelGroup channels = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE, true);
    private final SocketTransport transport;
    private final EventLoopGroup group;
    private final ServerBootstrap bootstrap;

    LoopbackServer(Io io) {
        transport = io.transport;
        group = transport.acquireLoop();
        bootstrap = transport.serverBootstrap(group).option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER_SIZE);
    }

    static void eventually(Callable<Boolean> condition) {
        Awaitility.await().pollInterval(Duration.ofMillis(2)).atMost(PATIENCE).until(condition);
    }

    LoopbackServer with(ChannelOption<Boolean> option, boolean value) {
        bootstrap.childOption(option, value);
        return this;
    }

    void start(Http1Config.Builder config) throws IOException {
        start(new Http1ServerCodec(config.build()));
    }

    void start(ChannelHandler... handlers) throws IOException {
        bootstrap.childHandler(new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                channel.pipeline().addLast(new ReadCounter()).addLast(handlers).addLast(app);
                channels.add(channel);
                accepted.complete(channel);
            }
        });
        Channel listener = bootstrap
                .bind(InetAddress.getLoopbackAddress(), 0)
                .syncUninterruptibly()
                .channel();
        channels.add(listener);
        client.setSoTimeout((int) PATIENCE.toMillis());
        client.setSendBufferSize(SOCKET_BUFFER_SIZE);
        client.setTcpNoDelay(true);
        client.connect(listener.localAddress());
    }

    /** The server's end of the connection. */
    Channel channel() {
        return accepted.join();
    }

    void send(String input) throws IOException {
        client.getOutputStream().write(Bytes.of(input));
    }

    /** Sends on another thread, for input that the server is not expected to take at once. */
    static CompletableFuture<Void> sendInBackground(Socket socket, String input) {
        return CompletableFuture.runAsync(
                () -> {
                    try {
                        socket.getOutputStream().write(Bytes.of(input));
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                task -> new Thread(task, "test-client").start());
    }

    String readThrough(String end) throws IOException {
        StringBuilder output = new StringBuilder();
        while (output.indexOf(end, output.length() - end.length()) < 0) {
            int next = client.getInputStream().read();
            if (next < 0) {
                throw new EOFException("closed after: " + output);
            }
            output.append((char) next);
        }
        return output.toString();
    }

    String readToEnd() throws IOException {
        return Bytes.text(client.getInputStream().readAllBytes());
    }

    /** Lets the event loop poll its sockets many times, so that any read it still wants has happened. */
    void settle() {
        for (int i = 0; i < 30; i++) {
            group.schedule(() -> {}, 1, TimeUnit.MILLISECONDS).syncUninterruptibly();
        }
    }

    void awaitClosed() {
        eventually(() -> channel().closeFuture().isDone());
    }

    @Override
    public void close() throws IOException {
        client.close();
        SocketTransport.closeAtOnce(channels);
        transport.release(group);
    }

    private final class ReadCounter extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            bytesRead.addAndGet(((ByteBuf) message).readableBytes());
            ctx.fireChannelRead(message);
        }
    }
}
