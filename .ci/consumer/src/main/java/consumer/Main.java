package consumer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.handler.Http1Server;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.netty.Transport;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.SocketAddress;
import java.net.URI;
import java.net.URLConnection;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;

/** Serves a request through the bare codec and one through the builder, and throws if an answer is wrong. */
public final class Main {
    private static final String HOST = "127.0.0.1";
    private static final String BODY = "hello ".repeat(1000);

    public static void main(String[] args) throws Exception {
        serveWithCodec();
        try (Http1Server server = Http1Server.builder()
                .host(HOST)
                .port(0)
                .compression(true)
                .application(pipeline -> pipeline.addLast(new Hello()))
                .start()) {
            fetch("builder", server.localAddress(), true);
        }
    }

    private static void serveWithCodec() throws Exception {
        Transport transport = Transport.best();
        EventLoopGroup group = transport.newEventLoopGroup(1);
        try {
            ChannelInitializer<Channel> initializer = new ChannelInitializer<>() {
                @Override
                protected void initChannel(Channel channel) {
                    channel.pipeline().addLast(new Http1ServerCodec(), new Hello());
                }
            };
            Channel listener = transport
                    .serverBootstrap(group)
                    .childHandler(initializer)
                    .bind(HOST, 0)
                    .sync()
                    .channel();
            fetch("codec", listener.localAddress(), false);
        } finally {
            group.shutdownGracefully(0, 5, TimeUnit.SECONDS);
        }
    }

    private static void fetch(String name, SocketAddress address, boolean compressed) throws IOException {
        URI uri = URI.create("http://" + HOST + ":" + ((InetSocketAddress) address).getPort() + "/");
        URLConnection connection = uri.toURL().openConnection(Proxy.NO_PROXY);
        connection.setReadTimeout(30_000);
        connection.setRequestProperty("Connection", "close");
        // Without the optional library, the server must pass over the coding that the client prefers.
        connection.setRequestProperty("Accept-Encoding", "zstd, gzip;q=0.5");
        try (InputStream in = connection.getInputStream()) {
            String body = new String((compressed ? new GZIPInputStream(in) : in).readAllBytes(), US_ASCII);
            if (!body.equals(BODY)) {
                throw new IOException("the " + name + " answered: " + body);
            }
        }
        System.out.println("The " + name + " served a request.");
    }

    private static final class Hello extends SimpleChannelInboundHandler<HttpRequest> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, HttpRequest request) {
            FullHttpResponse response = new DefaultFullHttpResponse(
                    HttpVersion.HTTP_1_1, HttpResponseStatus.OK, Unpooled.copiedBuffer(BODY, US_ASCII));
            response.headers().set("Content-Type", "text/plain");
            ctx.writeAndFlush(response);
        }
    }
}
