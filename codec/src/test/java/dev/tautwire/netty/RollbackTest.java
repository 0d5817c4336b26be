package dev.tautwire.netty;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tautwire.handler.caller.ProxyProtocolHandler;
import dev.tautwire.handler.caller.TrustedProxies;
import dev.tautwire.wire.Http1Config;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever codec a server from {@link Transport} has, it answers a client that half-closes, and frees the socket. */
@Timeout(30)
class RollbackTest {
    private static final String GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";
    /** More than a socket takes at once. */
    private static final int BODY = 4 << 20;

    enum Link {
        NIO,
        BEST,
        UNIX
    }

    enum Codec {
        STOCK,
        SWITCHED_OFF,
        CONSTRUCTOR,
        PRESET,
        HALVES,
        INSTALLED,
        INSTALLED_PRESET,
        H2C,
        H2C_ON_EXECUTOR,
        ON_EXECUTOR,
        AFTER_PROXY
    }

    @TempDir
    Path directory;

    private final EventExecutor executor = new DefaultEventExecutor();
    private final CompletableFuture<Channel> accepted = new CompletableFuture<>();
    private EventLoopGroup group;

    @AfterEach
    void stop() {
        System.clearProperty("dev.tautwire.install");
        if (group != null) {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
        }
        executor.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
    }

    static Stream<Arguments> servers() {
        return Stream.of(Link.values())
                .flatMap(link -> Stream.of(Codec.values()).map(each -> Arguments.of(link, each)));
    }

    @ParameterizedTest
    @MethodSource("servers")
    void aClientThatHalfClosesIsAnsweredAndTheSocketIsFreed(Link link, Codec codec) throws Exception {
        try (SocketChannel client = connect(link, bootstrap -> {}, pipeline -> build(codec, pipeline))) {
            String proxy = codec == Codec.AFTER_PROXY ? "PROXY UNKNOWN\r\n" : "";
            client.write(US_ASCII.encode(proxy + GET + GET));
            client.shutdownOutput();
            assertThat(readAll(client).length / BODY).isEqualTo(2);
            awaitEnd();
        }
    }

    /** A connection that has no codec yet is left to the timer. */
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "AFTER_PROXY")
    void aClientThatLeavesAtOnceFreesItsSocket(Codec codec) throws Exception {
        connect(Link.BEST, bootstrap -> {}, pipeline -> build(codec, pipeline)).close();
        awaitEnd();
    }

    @Test
    void ourCodecHasThePipelineToItselfAndTheOptionIsOn() throws Exception {
        CompletableFuture<List<Object>> seen = new CompletableFuture<>();
        connect(Link.BEST, bootstrap -> {}, pipeline -> {
                    Object allowed = pipeline.channel().config().getOption(ChannelOption.ALLOW_HALF_CLOSURE);
                    pipeline.addLast(new Http1ServerCodec());
                    seen.complete(List.of(allowed, pipeline.toMap().size()));
                })
                .close();
        // The other handler is the initializer.
        assertThat(seen.get()).containsExactly(true, 2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aProgramThatSetsTheOptionGetsWhatNettyDoes(boolean allowed) throws Exception {
        try (SocketChannel client = connect(
                Link.BEST,
                bootstrap -> bootstrap.childOption(ChannelOption.ALLOW_HALF_CLOSURE, allowed),
                pipeline -> pipeline.addLast(new ChannelInboundHandlerAdapter() {
                            @Override
                            public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
                                if (event instanceof ChannelInputShutdownEvent) {
                                    later(ctx, () -> {
                                        ctx.writeAndFlush(Unpooled.copiedBuffer("bye", US_ASCII));
                                        ctx.close();
                                    });
                                }
                            }
                        })
                        .addLast(new HttpServerCodec()))) {
            client.shutdownOutput();
            assertThat(readAll(client)).asString(US_ASCII).isEqualTo(allowed ? "bye" : "");
        }
    }

    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups.
    private void build(Codec codec, ChannelPipeline pipeline) {
        switch (codec) {
            case STOCK -> pipeline.addLast(new HttpServerCodec());
            case SWITCHED_OFF -> {
                System.setProperty("dev.tautwire.install", "false");
                Http1ServerCodec.install(pipeline.addLast(new HttpServerCodec()));
            }
            case CONSTRUCTOR -> pipeline.addLast(new Http1ServerCodec());
            case PRESET -> pipeline.addLast(new Http1ServerCodec(Http1Config.stockCompatible()));
            case HALVES -> pipeline.addLast(new Http1ResponseEncoder(), new Http1RequestDecoder());
            case INSTALLED -> Http1ServerCodec.install(pipeline.addLast(new HttpServerCodec()));
            case INSTALLED_PRESET ->
                Http1ServerCodec.install(pipeline.addLast(new HttpServerCodec()), Http1Config.stockCompatible());
            case H2C, H2C_ON_EXECUTOR ->
                pipeline.addLast(
                        codec == Codec.H2C ? null : executor,
                        new H2cServerHandler(
                                new Http1ServerCodec(),
                                Http2FrameCodecBuilder.forServer().build()));
            case ON_EXECUTOR -> pipeline.addLast(executor, new Http1ServerCodec());
            case AFTER_PROXY ->
                pipeline.addLast(new ProxyProtocolHandler(TrustedProxies.of("127.0.0.1", "unix")), new LateCodec());
        }
        pipeline.addLast(new SlowAnswerer());
    }

    private SocketChannel connect(Link link, Consumer<ServerBootstrap> options, Consumer<ChannelPipeline> build)
            throws IOException {
        Transport transport = link == Link.NIO ? Transport.nio() : Transport.best();
        assumeTrue(link != Link.UNIX || transport.name().equals("epoll"), "NIO has no half-closure here");
        group = transport.newEventLoopGroup(1);
        ServerBootstrap bootstrap =
                link == Link.UNIX ? transport.unixServerBootstrap(group) : transport.serverBootstrap(group);
        options.accept(bootstrap);
        bootstrap.childHandler(new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                build.accept(channel.pipeline());
                accepted.complete(channel);
            }
        });
        Path file = directory.resolve("s");
        SocketAddress address = link == Link.UNIX
                ? transport.unixAddress(file)
                : new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        Channel listener = bootstrap.bind(address).syncUninterruptibly().channel();
        return SocketChannel.open(link == Link.UNIX ? UnixDomainSocketAddress.of(file) : listener.localAddress());
    }

    /** Netty empties the pipeline of a closed channel, on each handler's executor. */
    private void awaitEnd() {
        Channel channel = accepted.join();
        LoopbackServer.eventually(() -> !channel.isOpen() && channel.pipeline().first() == null);
    }

    private static byte[] readAll(SocketChannel client) throws IOException {
        return Channels.newInputStream(client).readAllBytes();
    }

    /** Gives the end of input time to arrive first. */
    private static void later(ChannelHandlerContext ctx, Runnable task) {
        ctx.executor().schedule(task, 10, TimeUnit.MILLISECONDS);
    }

    private static final class LateCodec extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            ctx.pipeline().replace(this, null, new Http1ServerCodec());
            ctx.fireChannelRead(message);
        }
    }

    private static final class SlowAnswerer extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof LastHttpContent) {
                later(ctx, () -> {
                    FullHttpResponse response = new DefaultFullHttpResponse(
                            HttpVersion.HTTP_1_1, HttpResponseStatus.OK, Unpooled.wrappedBuffer(new byte[BODY]));
                    HttpUtil.setContentLength(response, BODY);
                    ctx.writeAndFlush(response);
                });
            }
            ReferenceCountUtil.release(message);
        }
    }
}
