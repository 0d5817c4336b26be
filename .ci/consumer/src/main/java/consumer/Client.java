package consumer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Transport;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContentDecompressor;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler.ClientHandshakeStateEvent;
import java.net.SocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The client codec, with a new connection for each exchange. */
record Client(EventLoopGroup group, SocketAddress address) {
    private static final int MAX_BODY = 1 << 20;

    /** Returns the content coding, a space and the decoded body. */
    String get() throws Exception {
        FullHttpRequest request = new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/");
        // Without the optional library, the server must pass over the coding that the client prefers.
        request.headers().set("Host", "localhost").set("Accept-Encoding", "zstd, gzip;q=0.5");
        Answer answer = new Answer("");
        HttpContentDecompressor decompressor = new HttpContentDecompressor() {
            @Override
            protected String getTargetContentEncoding(String coding) {
                return coding;
            }
        };
        connect(decompressor, new HttpObjectAggregator(MAX_BODY), answer).writeAndFlush(request);
        return answer.text.get(30, TimeUnit.SECONDS);
    }

    /** Returns the answer to a WebSocket message. */
    String converse(String message) throws Exception {
        Answer answer = new Answer(message);
        WebSocketClientProtocolConfig config = WebSocketClientProtocolConfig.newBuilder()
                .webSocketUri("ws://localhost/ws")
                .build();
        Channel channel =
                connect(new HttpObjectAggregator(MAX_BODY), new WebSocketClientProtocolHandler(config), answer);
        try {
            return answer.text.get(30, TimeUnit.SECONDS);
        } finally {
            channel.close();
        }
    }

    private Channel connect(ChannelHandler... handlers) throws InterruptedException {
        return Transport.best()
                .clientBootstrap(group)
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        channel.pipeline()
                                .addLast(new Http1ClientCodec(new HttpDecoderConfig()))
                                .addLast(handlers);
                    }
                })
                .connect(address)
                .sync()
                .channel();
    }

    private static final class Answer extends SimpleChannelInboundHandler<Object> {
        final CompletableFuture<String> text = new CompletableFuture<>();
        private final String firstFrame;

        Answer(String firstFrame) {
            this.firstFrame = firstFrame;
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            if (event == ClientHandshakeStateEvent.HANDSHAKE_COMPLETE) {
                ctx.writeAndFlush(new TextWebSocketFrame(firstFrame));
            }
        }

        @Override
        protected void channelRead0(ChannelHandlerContext ctx, Object message) {
            if (message instanceof FullHttpResponse response) {
                String coding = response.headers().get("Content-Encoding", "identity");
                text.complete(coding + " " + response.content().toString(US_ASCII));
            } else {
                text.complete(((TextWebSocketFrame) message).text());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            text.completeExceptionally(cause);
        }
    }
}
