package dev.tautwire.fault;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.CountingAllocator;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Peers that misbehave over loopback, against a server whose one thread also serves a well-behaved peer. */
class SocketFaultTest {
    private static final String GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";
    private static final String BODY = "x".repeat(2000);
    private static final String RESPONSE = "HTTP/1.1 200 OK\r\ncontent-length: 2000\r\n\r\n" + BODY;
    private static final int SOCKET_BUFFER = 16 << 10;

    @SuppressWarnings("deprecation") // Its replacement is not in Netty 4.1.
    private final EventLoopGroup loop = new NioEventLoopGroup(1);

    private final CountingAllocator allocator = new CountingAllocator();
    private final BlockingQueue<Channel> accepted = new LinkedBlockingQueue<>();
    private final Queue<ChannelFuture> promises = new ConcurrentLinkedQueue<>();
    private InetSocketAddress address;
    private Socket bystander;

    @BeforeEach
    void start() throws Exception {
        address = (InetSocketAddress) new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER)
                .childOption(ChannelOption.SO_SNDBUF, SOCKET_BUFFER)
                .childOption(ChannelOption.ALLOCATOR, allocator)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        accepted.add(channel);
                        channel.pipeline().addLast(new Http1ServerCodec(), new Answerer());
                    }
                })
                .bind(InetAddress.getLoopbackAddress(), 0)
                .sync()
                .channel()
                .localAddress();
        bystander = connect();
        accepted.take();
    }

    @AfterEach
    void stop() throws Exception {
        bystander.close();
        loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        assertThat(promises).allMatch(ChannelFuture::isDone);
        allocator.assertAllReleased();
    }

    @Test
    void aResetAfterEachByteOfTwoPipelinedRequestsHarmsNobody() throws Exception {
        byte[] input = Bytes.of(
                "POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\nA: b\r\n\r\n" + GET);
        for (int sent = 0; sent <= input.length; sent++) {
            Channel victim;
            try (Socket peer = connect()) {
                victim = accepted.take();
                peer.setSoLinger(true, 0);
                peer.getOutputStream().write(input, 0, sent);
                assertServed(bystander);
            }
            assertThat(victim.closeFuture().await(10, TimeUnit.SECONDS)).isTrue();
        }
    }

    @Test
    void aPeerThatPipelinesAndNeverReadsIsStoppedAtABoundAndLosesNothing() throws Exception {
        try (SocketChannel peer = SocketChannel.open()) {
            peer.setOption(StandardSocketOptions.SO_SNDBUF, SOCKET_BUFFER)
                    .setOption(StandardSocketOptions.SO_RCVBUF, SOCKET_BUFFER)
                    .connect(address);
            peer.configureBlocking(false);

            int sent = pipelineUntilStopped(peer);

            // Read-ahead, one read and the write buffer, each of 64 KiB, with room for a buffer to have grown.
            assertThat(loop.submit(allocator::liveBytes).get()).isBetween(64L << 10, 512L << 10);
            peer.configureBlocking(true);
            peer.socket().setSoTimeout(10_000);
            for (int count = sent / GET.length(); count > 0; count--) {
                assertResponse(peer.socket());
            }
        }
        // Netty 4.2 may stop a busy loop without closing its channels, and this one holds a part of a request.
        assertThat(accepted.take().closeFuture().await(10, TimeUnit.SECONDS)).isTrue();
    }

    /** Stopped means that nothing more is taken while the bystander is served many times over. */
    private int pipelineUntilStopped(SocketChannel peer) throws IOException {
        ByteBuffer requests = ByteBuffer.wrap(Bytes.of(GET.repeat(50_000)));
        for (int idle = 0; idle < 200; ) {
            idle = peer.write(requests) > 0 ? 0 : idle + 1;
            assertServed(bystander);
        }
        assertThat(requests.position()).as("bytes taken").isLessThan(1 << 20);
        return requests.position();
    }

    private Socket connect() throws IOException {
        Socket socket = new Socket(address.getAddress(), address.getPort());
        socket.setSoTimeout(10_000);
        return socket;
    }

    private static void assertServed(Socket socket) throws IOException {
        socket.getOutputStream().write(Bytes.of(GET));
        assertResponse(socket);
    }

    private static void assertResponse(Socket socket) throws IOException {
        assertThat(Bytes.text(socket.getInputStream().readNBytes(RESPONSE.length())))
                .isEqualTo(RESPONSE);
    }

    /** Answers at once, heedless of writability. */
    private final class Answerer extends SimpleChannelInboundHandler<HttpObject> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, HttpObject message) {
            if (message instanceof LastHttpContent) {
                promises.add(ctx.writeAndFlush(
                        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, allocator.own(BODY))));
            }
        }

        /** Resets are expected, and the transport closes by itself. */
        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {}
    }
}
