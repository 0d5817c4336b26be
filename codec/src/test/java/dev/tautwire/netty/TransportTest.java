package dev.tautwire.netty;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import java.io.File;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class TransportTest {
    static List<Transport> transports() {
        return List.of(Transport.best(), Transport.nio());
    }

    @Test
    @EnabledOnOs(
            value = OS.LINUX,
            architectures = {"amd64", "aarch64"})
    void choosesEpollOnLinux() {
        assertThat(Transport.best().name()).isEqualTo("epoll");
    }

    @ParameterizedTest
    @ValueSource(strings = {"netty-transport-native-epoll.*", "netty-transport-(native|classes)-epoll.*"})
    void choosesNioWithoutTheOptionalJars(String absent) throws Exception {
        List<URL> classPath = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (!new File(entry).getName().matches(absent)) {
                classPath.add(new File(entry).toURI().toURL());
            }
        }
        try (var loader = new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            assertThat(loader.loadClass(Transport.class.getName())
                            .getMethod("best")
                            .invoke(null))
                    .hasToString("nio");
        }
    }

    @Test
    void refusesANegativeThreadCount() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Transport.nio().newEventLoopGroup(-1))
                .withMessageContaining("threads");
    }

    @ParameterizedTest
    @MethodSource("transports")
    void answersAHalfClosedTcpClient(Transport transport) throws Exception {
        EventLoopGroup group = transport.newEventLoopGroup(1);
        try {
            var address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
            assertThat(halfClose(transport.serverBootstrap(group), transport.clientBootstrap(group), address))
                    .isEqualTo("hi bye");
        } finally {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }

    @ParameterizedTest
    @MethodSource("transports")
    void connectsOverAUnixSocket(Transport transport, @TempDir Path directory) throws Exception {
        EventLoopGroup group = transport.newEventLoopGroup(1);
        try {
            SocketAddress address = transport.unixAddress(directory.resolve("s"));
            assertThat(halfClose(transport.unixServerBootstrap(group), transport.unixClientBootstrap(group), address))
                    .isEqualTo(transport.name().equals("epoll") ? "hi bye" : "hi ");
        } finally {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }

    /** Returns all that the server says to a client that shuts its output at once. */
    private static String halfClose(ServerBootstrap server, Bootstrap client, SocketAddress address) throws Exception {
        Channel listener =
                server.childHandler(new Greeter()).bind(address).sync().channel();
        StringBuilder received = new StringBuilder();
        client.handler(new SimpleChannelInboundHandler<ByteBuf>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, ByteBuf bytes) {
                received.append(bytes.toString(US_ASCII));
            }
        });
        var connection =
                (DuplexChannel) client.connect(listener.localAddress()).sync().channel();
        connection.shutdownOutput().sync();
        connection.closeFuture().sync();
        return received.toString();
    }

    private static final class Greeter extends ChannelInboundHandlerAdapter {
        @Override
        public void channelActive(ChannelHandlerContext ctx) {
            ctx.writeAndFlush(Unpooled.copiedBuffer("hi ", US_ASCII));
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event instanceof ChannelInputShutdownEvent) {
                ctx.writeAndFlush(Unpooled.copiedBuffer("bye", US_ASCII)).addListener(ChannelFutureListener.CLOSE);
            }
        }
    }
}
