package dev.tautwire.netty;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2ConnectionHandlerBuilder;
import io.netty.handler.codec.http2.Http2FrameAdapter;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2ServerUpgradeCodec;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
class H2cServerHandlerTest {
    private static final String OFFER =
            "Host: a\r\nConnection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n";
    private static final String UPGRADE = "GET /first HTTP/1.1\r\n" + OFFER + "\r\n";
    /** The client preface, with an empty SETTINGS frame. */
    private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + "\0\0\0\4\0\0\0\0\0";
    /** A HEADERS frame for {@code GET /index.html} on stream 3, from HPACK's static table. */
    private static final String HEADERS = "\0\0\3\1\5\0\0\0\3\u0082\u0086\u0085";

    private final List<String> events = new CopyOnWriteArrayList<>();
    private final EventLoopGroup group = Transport.best().newEventLoopGroup(1);
    private final EmbeddedChannel channel = new EmbeddedChannel(new Pipeline());

    @AfterEach
    void stop() throws InterruptedException {
        channel.finishAndReleaseAll();
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 1000})
    void servesHttp1WithOurCodec(int readSize) {
        String requests =
                "POST /a HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nhiGET /b HTTP/1.1\r\nHost: a\r\n\r\n";
        assertThat(exchange(requests, readSize)).containsSubsequence("http1 /a hi", "http1 /b");
        assertThat(channel.pipeline().get(Http1ServerCodec.class)).isNotNull();
        assertThat(channel.pipeline().get(HttpServerCodec.class)).isNull();
        assertThat(events).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 1000})
    void upgradesAndKeepsTheBytesThatFollowTheRequest(int readSize) {
        assertThat(exchange(UPGRADE + PREFACE + HEADERS, readSize))
                .startsWith("HTTP/1.1 101")
                .containsSubsequence("http2 /first", "http2 /index.html");
        assertSwitched("UpgradeEvent");
    }

    @Test
    void upgradesAfterAPlainRequestInTheSameRead() {
        assertThat(exchange("GET /a HTTP/1.1\r\nHost: a\r\n\r\n" + UPGRADE + PREFACE + HEADERS, 1000))
                .containsSubsequence("http1 /a", "HTTP/1.1 101", "http2 /first", "http2 /index.html");
        assertSwitched("UpgradeEvent");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 1000})
    void servesPriorKnowledge(int readSize) {
        assertThat(exchange(PREFACE + HEADERS, readSize))
                .contains("http2 /index.html")
                .doesNotContain("HTTP/1.1");
        assertSwitched("PriorKnowledgeUpgradeEvent");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "POST /a HTTP/1.1\r\n" + OFFER + "Content-Length: 2\r\n\r\nhi",
                "POST /a HTTP/1.1\r\n" + OFFER + "Transfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n0\r\n\r\n",
                "GET /a HTTP/1.0\r\n" + OFFER + "\r\n",
                "GET /a HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: h2c\r\n\r\n",
                "GET /a HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: other\r\n\r\n"
            })
    void servesOtherOffersAsHttp1(String request) {
        assertThat(exchange(request, 1000)).startsWith("HTTP/1.1 200").contains("http1 /a");
    }

    @Test
    void upgradesTheJdkClient() throws Exception {
        var request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + listen() + "/a"))
                .build();
        HttpClient client = HttpClient.newHttpClient();
        assertThat(client.send(request, BodyHandlers.ofString()).body()).isEqualTo("http2 /a");
        assertThat(client.send(request, BodyHandlers.ofString()).body()).isEqualTo("http2 /a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "PRI", PREFACE, UPGRADE + PREFACE})
    void closesWhenTheClientStopsSending(String input) throws Exception {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), listen())) {
            socket.setSoTimeout(10_000);
            socket.getOutputStream().write(input.getBytes(ISO_8859_1));
            socket.shutdownOutput();
            byte[] untilClosed = socket.getInputStream().readAllBytes();
            assertThat(untilClosed.length > 0).as("the server spoke").isEqualTo(input.endsWith(PREFACE));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", UPGRADE})
    void takesAnyConnectionHandler(String opening) {
        ChannelHandler after = new Http2Application();
        useInstead(new H2cServerHandler(new Http1ServerCodec(), recordingPaths(), after));
        exchange(opening + PREFACE + HEADERS, 1000);
        assertThat(events).containsExactly("/index.html");
        assertThat(channel.pipeline().last()).isSameAs(after);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", UPGRADE})
    void takesTheArgumentsOfNettysHandler(String opening) {
        Http1ServerCodec codec = new Http1ServerCodec();
        var upgrades = new HttpServerUpgradeHandler(codec, protocol -> new Http2ServerUpgradeCodec(recordingPaths()));
        useInstead(new H2cServerHandler(codec, upgrades, recordingPaths()));
        exchange(opening + PREFACE + HEADERS, 1000);
        assertThat(events).containsExactly("/index.html");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"GET /index.html HTTP/1.1\r\nHost: a\r\n\r\n", PREFACE + HEADERS, UPGRADE + PREFACE + HEADERS})
    @SuppressWarnings("deprecation") // Netty 4.2 deprecates executor groups.
    void worksOnAnExecutorThatIsLate(String input) throws Exception {
        EventExecutor executor = new DefaultEventExecutor();
        var bootstrap = Transport.best().serverBootstrap(group).childHandler(new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel connection) {
                executor.submit(() -> connection.closeFuture().await(100));
                var frames = Http2FrameCodecBuilder.forServer().build();
                connection
                        .pipeline()
                        .addLast(executor, new H2cServerHandler(new Http1ServerCodec(), frames, new Http2Application()))
                        .addLast(new HttpObjectAggregator(100), new Http1Application());
            }
        });
        try (Socket socket = new Socket()) {
            socket.connect(bootstrap.bind("127.0.0.1", 0).sync().channel().localAddress());
            socket.setSoTimeout(10_000);
            socket.getOutputStream().write(input.getBytes(ISO_8859_1));
            StringBuilder answer = new StringBuilder();
            while (answer.indexOf(" /index.html") < 0) {
                int octet = socket.getInputStream().read();
                assertThat(octet).as("more after %s", answer).isNotNegative();
                answer.append((char) octet);
            }
        } finally {
            group.shutdownGracefully(100, 5000, TimeUnit.MILLISECONDS).sync();
            executor.shutdownGracefully(0, 5, TimeUnit.SECONDS).sync();
        }
    }

    private void useInstead(H2cServerHandler handler) {
        channel.pipeline().toMap().values().forEach(channel.pipeline()::remove);
        channel.pipeline().addLast(handler);
    }

    private Http2ConnectionHandler recordingPaths() {
        return new Http2ConnectionHandlerBuilder()
                .server(true)
                .frameListener(new Http2FrameAdapter() {
                    @Override
                    public void onHeadersRead(
                            ChannelHandlerContext ctx,
                            int stream,
                            Http2Headers headers,
                            int dependency,
                            short weight,
                            boolean exclusive,
                            int padding,
                            boolean last) {
                        events.add(headers.path().toString());
                    }
                })
                .build();
    }

    private void assertSwitched(String event) {
        assertThat(events).contains(event);
        assertThat(channel.pipeline().toMap().values())
                .<Class<?>>extracting(Object::getClass)
                .containsExactly(
                        Http2FrameCodec.class,
                        Http2Application.class,
                        HttpObjectAggregator.class,
                        Http1Application.class);
    }

    private int listen() throws InterruptedException {
        var bootstrap = Transport.best().serverBootstrap(group).childHandler(new Pipeline());
        return ((InetSocketAddress)
                        bootstrap.bind("127.0.0.1", 0).sync().channel().localAddress())
                .getPort();
    }

    private String exchange(String input, int readSize) {
        for (int i = 0; i < input.length(); i += readSize) {
            ByteBuf read = channel.alloc().directBuffer();
            read.writeCharSequence(input.substring(i, Math.min(input.length(), i + readSize)), ISO_8859_1);
            channel.writeInbound(read);
        }
        channel.flush();
        StringBuilder output = new StringBuilder();
        for (ByteBuf bytes = channel.readOutbound(); bytes != null; bytes = channel.readOutbound()) {
            output.append(bytes.toString(ISO_8859_1));
            bytes.release();
        }
        return output.toString();
    }

    private final class Pipeline extends ChannelInitializer<Channel> {
        @Override
        protected void initChannel(Channel connection) {
            var h2c = new H2cServerHandler(
                    new Http1ServerCodec(), Http2FrameCodecBuilder.forServer().build(), new Http2Application());
            connection.pipeline().addLast(h2c, new HttpObjectAggregator(100), new Http1Application());
        }
    }

    private final class Http1Application extends SimpleChannelInboundHandler<FullHttpRequest> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, FullHttpRequest request) {
            ByteBuf body = Unpooled.copiedBuffer(
                    "http1 " + request.uri() + " " + request.content().toString(ISO_8859_1), ISO_8859_1);
            ctx.writeAndFlush(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK, body));
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
            events.add(event.getClass().getSimpleName());
            ReferenceCountUtil.release(event);
        }
    }

    private static final class Http2Application extends SimpleChannelInboundHandler<Http2HeadersFrame> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, Http2HeadersFrame request) {
            ByteBuf body = Unpooled.copiedBuffer("http2 " + request.headers().path(), ISO_8859_1);
            ctx.write(new DefaultHttp2HeadersFrame(new DefaultHttp2Headers().status("200")).stream(request.stream()));
            ctx.writeAndFlush(new DefaultHttp2DataFrame(body, true).stream(request.stream()));
        }
    }
}
