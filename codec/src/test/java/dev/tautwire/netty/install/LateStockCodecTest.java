package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.GET;
import static dev.tautwire.netty.install.Wire.OK;
import static dev.tautwire.netty.install.Wire.bytes;
import static dev.tautwire.netty.install.Wire.handlers;
import static dev.tautwire.netty.install.Wire.received;
import static dev.tautwire.netty.install.Wire.sent;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.LocalhostCertificate;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerUpgradeHandler;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.CleartextHttp2ServerUpgradeHandler;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2ServerUpgradeCodec;
import io.netty.handler.proxy.HttpProxyHandler;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.handler.ssl.ApplicationProtocolNegotiationHandler;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LateStockCodecTest {
    private static final String PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0";

    @RegisterExtension
    final Channels channels = new Channels();

    /** The ways in which a sniffer gives way to the stock codec. */
    enum Handover {
        ADD_LAST(ctx -> ctx.pipeline().addLast(new HttpServerCodec()).remove(ctx.handler())),
        ADD_AFTER(ctx ->
                ctx.pipeline().addAfter(ctx.name(), null, new HttpServerCodec()).remove(ctx.handler())),
        REPLACE(ctx -> ctx.pipeline().replace(ctx.handler(), null, new HttpServerCodec())),
        REPLACE_AND_TELL(ctx -> ctx.pipeline()
                .replace(ctx.handler(), null, new HttpServerCodec())
                .fireUserEventTriggered("http")),
        HALVES(ctx -> ctx.pipeline()
                .addAfter(ctx.name(), null, new HttpRequestDecoder())
                .addAfter(ctx.name(), null, new HttpResponseEncoder())
                .remove(ctx.handler()));

        @SuppressWarnings("ImmutableEnumChecker")
        final Consumer<ChannelHandlerContext> action;

        Handover(Consumer<ChannelHandlerContext> action) {
            this.action = action;
        }
    }

    private EmbeddedChannel sniffing(int length, Consumer<ChannelHandlerContext> action) {
        EmbeddedChannel channel = channels.open(new ByteToMessageDecoder() {
            @Override
            protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
                if (in.readableBytes() >= length) {
                    action.accept(ctx);
                }
            }
        });
        Http1ServerCodec.install(channel.pipeline());
        return channel;
    }

    @ParameterizedTest
    @EnumSource
    void takesOverInTheReadThatCarriesTheFirstRequest(Handover handover) {
        for (int split = 0; split < GET.length(); split++) {
            EmbeddedChannel channel = sniffing(5, handover.action);
            channel.writeInbound(bytes(GET.substring(0, split)));
            channel.writeInbound(bytes(GET.substring(split)));
            assertThat(channel.<HttpRequest>readInbound())
                    .matches(request -> request.method().equals(HttpMethod.GET)
                            && request.uri().equals("/"));
            channel.writeOutbound(Wire.ok());
            channel.writeInbound(bytes(GET));
            assertThat(sent(channel)).isEqualTo(OK);
            assertThat(received(channel)).containsExactly("ours");
            assertThat(handlers(channel)).doesNotContain("Lookout");
        }
    }

    @Test
    void leavesAStockCodecThatHasBegunARequest() {
        EmbeddedChannel channel = sniffing(20, Handover.REPLACE.action);
        channel.writeInbound(bytes(GET.substring(0, 20)));
        channel.writeInbound(bytes(GET.substring(20)));
        assertThat(received(channel)).containsExactly("stock");
        assertThat(handlers(channel)).containsExactly("HttpServerCodec");
    }

    @Test
    void leavesAStockCodecThatHasSentARequest() {
        EmbeddedChannel channel = channels.open();
        Http1ClientCodec.install(channel.pipeline());
        channel.pipeline().addLast(new HttpClientCodec()).writeAndFlush(Wire.get());
        channel.writeInbound(bytes(OK));
        assertThat(received(channel)).containsExactly("stock");
        assertThat(handlers(channel)).containsExactly("HttpClientCodec");
    }

    @Test
    void leavesHttp2Alone() {
        EmbeddedChannel channel = sniffing(
                5,
                ctx -> ctx.pipeline()
                        .replace(
                                ctx.handler(),
                                null,
                                Http2FrameCodecBuilder.forServer().build()));
        channel.writeInbound(bytes(PREFACE));
        assertThat(received(channel)).containsExactly("DefaultHttp2SettingsFrame");
        assertThat(handlers(channel)).containsExactly("Http2FrameCodec");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "GET / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n\r\n"
            })
    void worksWithNettysCleartextHandler(String opening) {
        HttpServerCodec stock = new HttpServerCodec();
        Http2FrameCodec http2 = Http2FrameCodecBuilder.forServer().build();
        var upgrades = new HttpServerUpgradeHandler(stock, protocol -> new Http2ServerUpgradeCodec(http2));
        EmbeddedChannel channel = channels.open(new CleartextHttp2ServerUpgradeHandler(stock, upgrades, http2));
        Http1ServerCodec.install(channel.pipeline());
        channel.writeInbound(bytes(opening + PREFACE));
        assertThat(received(channel)).contains("DefaultHttp2SettingsFrame");
        assertThat(handlers(channel)).containsExactly("Http2FrameCodec");
    }

    @Test
    void takesOverAfterTheTlsHandshake() throws Exception {
        EmbeddedChannel server = channels.open(serverTls(), onHandshake(new HttpServerCodec()));
        Http1ServerCodec.install(server.pipeline());
        EmbeddedChannel client = channels.open();
        Http1ClientCodec.install(client.pipeline());
        client.pipeline().addFirst(clientTls(), onHandshake(new HttpClientCodec()));
        Wire.exchange(client, server);
        assertOursTalk(client, server);
    }

    @Test
    void takesOverFromTheNewCodecsInsideATunnel() throws Exception {
        EmbeddedChannel server = channels.open(new HttpServerCodec());
        EmbeddedChannel client = channels.open(new HttpClientCodec());
        openTunnel(client, server);
        server.pipeline().remove(HttpServerCodec.class);
        server.pipeline().addFirst(serverTls(), new HttpServerCodec());
        server.runPendingTasks();
        client.pipeline().remove(HttpClientCodec.class);
        client.runPendingTasks();
        client.pipeline().addFirst("tls", clientTls()).addAfter("tls", null, new HttpClientCodec());
        assertOursTalk(client, server);
    }

    @Test
    void movesBehindTlsThatIsAddedBeforeTheStockCodec() throws Exception {
        EmbeddedChannel server = channels.open();
        Http1ServerCodec.install(server.pipeline().addLast("codec", new HttpServerCodec()));
        EmbeddedChannel client = channels.open();
        Http1ClientCodec.install(client.pipeline().addLast("codec", new HttpClientCodec()));
        server.pipeline().addBefore("codec", null, serverTls());
        client.pipeline().addBefore("codec", null, clientTls());
        assertOursTalk(client, server);
    }

    @Test
    void leavesTheCodecOfAProxyHandlerAlone() {
        AtomicBoolean connected = new AtomicBoolean();
        EmbeddedChannel channel = new EmbeddedChannel() {
            @Override
            public boolean isActive() {
                return connected.get() && super.isActive();
            }
        };
        channel.pipeline().addLast(new HttpProxyHandler(InetSocketAddress.createUnresolved("proxy", 1)));
        Http1ClientCodec.install(channel.pipeline());
        channel.pipeline().addLast(new HttpClientCodec()).connect(InetSocketAddress.createUnresolved("a", 80));
        connected.set(true);
        channel.pipeline().fireChannelActive();
        assertThat(sent(channel)).startsWith("CONNECT a:80 ");
        channel.writeInbound(bytes(OK));
        channel.writeOutbound(Wire.get());
        channel.writeInbound(bytes(OK));
        assertThat(sent(channel)).isEqualTo(GET);
        assertThat(received(channel)).containsExactly("ours");
        assertThat(channel.finish()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void installsBeforeTheChannelIsRegistered(boolean inInitializer) throws Exception {
        EmbeddedChannel channel = new EmbeddedChannel(false, false);
        if (inInitializer) {
            channel.pipeline().addLast(new ChannelInitializer<>() {
                @Override
                protected void initChannel(Channel registered) {
                    Http1ServerCodec.install(registered.pipeline());
                }
            });
        }
        channel.pipeline().addLast(new HttpServerCodec());
        if (!inInitializer) {
            Http1ServerCodec.install(channel.pipeline());
        }
        channel.register();
        channel.writeInbound(bytes(GET.replace("GET", "HEAD")));
        assertThat(received(channel)).containsExactly("ours");
        channel.writeOutbound(Wire.ok());
        assertThat(sent(channel)).isEqualTo(OK);
        assertThat(channel.finish()).isFalse();
    }

    private static void openTunnel(EmbeddedChannel client, EmbeddedChannel server) {
        Http1ServerCodec.install(server.pipeline());
        Http1ClientCodec.install(client.pipeline());
        client.writeOutbound(Wire.get().setMethod(HttpMethod.CONNECT).setUri("a:443"));
        Wire.exchange(client, server);
        server.writeOutbound(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK));
        Wire.exchange(client, server);
        assertThat(received(server)).containsExactly("ours");
        assertThat(received(client)).containsExactly("ours");
    }

    private static void assertOursTalk(EmbeddedChannel client, EmbeddedChannel server) {
        client.writeAndFlush(Wire.get());
        Wire.exchange(client, server);
        assertThat(received(server)).containsExactly("ours");
        server.writeAndFlush(Wire.ok());
        Wire.exchange(client, server);
        assertThat(received(client)).containsExactly("ours");
    }

    private static ChannelHandler onHandshake(ChannelHandler stock) {
        return new ApplicationProtocolNegotiationHandler(ApplicationProtocolNames.HTTP_1_1) {
            @Override
            protected void configurePipeline(ChannelHandlerContext ctx, String protocol) {
                ctx.pipeline().addAfter(ctx.name(), null, stock);
            }
        };
    }

    private static SslHandler serverTls() throws Exception {
        LocalhostCertificate identity = LocalhostCertificate.get();
        return SslContextBuilder.forServer(identity.key(), identity.cert())
                .build()
                .newHandler(ByteBufAllocator.DEFAULT);
    }

    private static SslHandler clientTls() throws Exception {
        return SslContextBuilder.forClient()
                .trustManager(LocalhostCertificate.get().cert())
                .build()
                .newHandler(ByteBufAllocator.DEFAULT, "localhost", 443);
    }
}
