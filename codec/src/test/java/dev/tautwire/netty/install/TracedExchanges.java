package dev.tautwire.netty.install;

import dev.tautwire.handler.Http1Server;
import dev.tautwire.netty.H2cServerHandler;
import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1RequestDecoder;
import dev.tautwire.netty.Http1RequestEncoder;
import dev.tautwire.netty.Http1ResponseDecoder;
import dev.tautwire.netty.Http1ResponseEncoder;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientHandshakerFactory;
import io.netty.handler.codec.http.websocketx.WebSocketServerHandshakerFactory;
import io.netty.handler.codec.http.websocketx.WebSocketVersion;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.EventExecutor;
import java.net.SocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Run under the agent: the same exchanges on loopback, with each way to set the codecs up. */
final class TracedExchanges {
    enum Setup {
        STOCK,
        CONSTRUCTOR,
        /** The application is added with {@code addAfter} the codec. */
        ADDED_AFTER,
        HALVES,
        INSTALLED,
        H2C,
        BUILDER
    }

    private final Setup setup;
    private final BlockingQueue<Object> arrivals = new LinkedBlockingQueue<>();

    private TracedExchanges(Setup setup) {
        this.setup = setup;
    }

    public static void main(String[] arguments) throws Exception {
        EventLoopGroup group = Transport.nio().newEventLoopGroup(1);
        for (Setup setup : Setup.values()) {
            new TracedExchanges(setup).run(group);
        }
        for (LateHandlers.Case late : LateHandlers.cases()) {
            System.out.println(late + " " + late.withOurs());
        }
        printStandInOnAnotherExecutor(group.next());
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
    }

    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups.
    private static void printStandInOnAnotherExecutor(EventExecutor executor) throws InterruptedException {
        ChannelPipeline pipeline = new EmbeddedChannel().pipeline().addLast(executor, new Http1ServerCodec());
        executor.submit(() -> {}).sync();
        boolean together = pipeline.context(HttpServerCodec.class).executor().equals(executor);
        boolean traced = pipeline.names().stream().anyMatch(name -> name.contains("HttpServerTracingHandler"));
        System.out.println("same executor " + together + ", traced " + traced);
    }

    private void run(EventLoopGroup group) throws Exception {
        if (setup == Setup.BUILDER) {
            try (Http1Server server = Http1Server.builder()
                    .port(0)
                    .workers(1)
                    .application(this::addApplication)
                    .start()) {
                talk(group, server.localAddress());
            }
        } else {
            Channel server = Transport.nio()
                    .serverBootstrap(group)
                    .childHandler(initializer(this::buildServer))
                    .bind("127.0.0.1", 0)
                    .sync()
                    .channel();
            talk(group, server.localAddress());
            server.close().sync();
        }
    }

    /** A plain request, one whose offer of an upgrade is ignored, another plain one, and a WebSocket. */
    private void talk(EventLoopGroup group, SocketAddress server) throws Exception {
        Channel client = new Bootstrap()
                .group(group)
                .channel(NioSocketChannel.class)
                .handler(initializer(this::buildClient))
                .connect(server)
                .sync()
                .channel();
        for (FullHttpRequest request : List.of(Wire.get(), Wire.upgrading(Wire.get()), Wire.get())) {
            client.writeAndFlush(request.setUri("/" + setup));
            await();
        }
        var handshaker = WebSocketClientHandshakerFactory.newHandshaker(
                URI.create("ws://a/" + setup), WebSocketVersion.V13, null, false, null);
        handshaker.handshake(client).sync();
        FullHttpResponse accepted = (FullHttpResponse) await();
        client.eventLoop()
                .submit(() -> handshaker.finishHandshake(client, accepted))
                .sync();
        client.writeAndFlush(new TextWebSocketFrame("hello"));
        System.out.println(setup + " echo " + await());
        client.close().sync();
    }

    private Object await() throws InterruptedException {
        return Objects.requireNonNull(arrivals.poll(30, TimeUnit.SECONDS), "no answer with " + setup);
    }

    private void buildServer(ChannelPipeline pipeline) {
        switch (setup) {
            case STOCK -> pipeline.addLast(new HttpServerCodec());
            case HALVES -> pipeline.addLast(new Http1ResponseEncoder(), new Http1RequestDecoder());
            case INSTALLED -> Http1ServerCodec.install(pipeline.addLast(new HttpServerCodec()));
            case H2C ->
                pipeline.addLast(new H2cServerHandler(
                        new Http1ServerCodec(),
                        Http2FrameCodecBuilder.forServer().build()));
            default -> pipeline.addLast("codec", new Http1ServerCodec());
        }
        if (setup == Setup.ADDED_AFTER) {
            pipeline.addAfter("codec", null, new Answerer()).addAfter("codec", null, new HttpObjectAggregator(1024));
        } else {
            addApplication(pipeline);
        }
    }

    private void addApplication(ChannelPipeline pipeline) {
        pipeline.addLast(new HttpObjectAggregator(1024), new Answerer());
    }

    private void buildClient(ChannelPipeline pipeline) {
        switch (setup) {
            case STOCK -> pipeline.addLast(new HttpClientCodec());
            case HALVES -> pipeline.addLast(new Http1RequestEncoder(), new Http1ResponseDecoder());
            case INSTALLED -> Http1ClientCodec.install(pipeline.addLast(new HttpClientCodec()));
            default -> pipeline.addLast(new Http1ClientCodec());
        }
        pipeline.addLast(new HttpObjectAggregator(1024), new SimpleChannelInboundHandler<>() {
            @Override
            protected void channelRead0(ChannelHandlerContext ctx, Object message) {
                arrivals.add(message instanceof TextWebSocketFrame frame ? frame.text() : message);
            }
        });
    }

    private static ChannelHandler initializer(Consumer<ChannelPipeline> build) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                build.accept(channel.pipeline());
            }
        };
    }

    private final class Answerer extends SimpleChannelInboundHandler<Object> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, Object message) {
            if (!(message instanceof FullHttpRequest request)) {
                ctx.writeAndFlush(ReferenceCountUtil.retain(message));
                return;
            }
            System.out.println(setup + " traceparent " + request.headers().get("traceparent"));
            if (request.headers().contains("upgrade", "websocket", true)) {
                new WebSocketServerHandshakerFactory("ws://a/", null, false)
                        .newHandshaker(request)
                        .handshake(ctx.channel(), request);
            } else {
                ctx.writeAndFlush(Wire.ok());
            }
        }
    }
}
