package dev.tautwire.hosts;

import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import dev.tautwire.testing.Bytes;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import io.netty.handler.codec.http.websocketx.extensions.compression.WebSocketServerCompressionHandler;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The codec with stock handlers. It also misbehaves on request: {@code /ambiguous} sends two lengths, {@code
 * /large-head} a head of 9 KB, and {@code /stale} closes without an answer unless it is the first request of its
 * connection.
 */
final class NettySite extends Site {
    private static final int MAX_BODY = 4 << 20;

    final AtomicInteger dropped = new AtomicInteger();

    private final EventLoopGroup group = Transport.nio().newEventLoopGroup(1);
    private final Channel listener = Transport.nio()
            .serverBootstrap(group)
            .childOption(ChannelOption.ALLOW_HALF_CLOSURE, false)
            .childHandler(new ChannelInitializer<>() {
                @Override
                protected void initChannel(Channel channel) {
                    channel.pipeline()
                            .addLast(new Http1ServerCodec(), new HttpObjectAggregator(MAX_BODY))
                            .addLast(new WebSocketServerCompressionHandler(MAX_BODY))
                            .addLast(new WebSocketServerProtocolHandler("/ws", null, true), new Routes());
                }
            })
            .bind(HOST, 0)
            .syncUninterruptibly()
            .channel();

    @Override
    int port() {
        return ((InetSocketAddress) listener.localAddress()).getPort();
    }

    @Override
    public void close() {
        group.shutdownGracefully(0, PATIENCE.toSeconds(), TimeUnit.SECONDS).syncUninterruptibly();
    }

    private final class Routes extends SimpleChannelInboundHandler<Object> {
        private int requests;

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, Object message) {
            if (message instanceof FullHttpRequest request) {
                requests++;
                route(ctx, request);
            } else {
                ctx.writeAndFlush(((WebSocketFrame) message).retain());
            }
        }

        private void route(ChannelHandlerContext ctx, FullHttpRequest request) {
            switch (request.uri()) {
                case "/port" ->
                    reply(ctx, 200, "" + ((InetSocketAddress) ctx.channel().remoteAddress()).getPort());
                case "/echo" -> reply(ctx, 200, request.content().toString(ISO_8859_1));
                case "/empty" -> reply(ctx, 204, "");
                case "/stream" -> {
                    beginStream(ctx);
                    gate.thenAccept(line -> ctx.writeAndFlush(new DefaultLastHttpContent(Bytes.buffer(line))));
                }
                case "/cut" -> beginStream(ctx).addListener(ChannelFutureListener.CLOSE);
                case "/ambiguous" ->
                    ctx.pipeline()
                            .context(Http1ServerCodec.class)
                            .writeAndFlush(Bytes.buffer(
                                    "HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab"));
                case "/large-head" -> {
                    FullHttpResponse response = new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.OK);
                    response.headers().set("Large", "a".repeat(9000));
                    ctx.writeAndFlush(response);
                }
                case "/stale" -> dropUnlessFirst(ctx);
                default -> reply(ctx, 500, "");
            }
        }

        private void dropUnlessFirst(ChannelHandlerContext ctx) {
            if (requests == 1) {
                reply(ctx, 200, "fresh");
            } else {
                dropped.incrementAndGet();
                ctx.close();
            }
        }

        private ChannelFuture beginStream(ChannelHandlerContext ctx) {
            ctx.write(new DefaultHttpResponse(HTTP_1_1, HttpResponseStatus.OK));
            return ctx.writeAndFlush(new DefaultHttpContent(Bytes.buffer("first\n")));
        }

        private void reply(ChannelHandlerContext ctx, int status, String body) {
            ctx.writeAndFlush(
                    new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.valueOf(status), Bytes.buffer(body)));
        }
    }
}
