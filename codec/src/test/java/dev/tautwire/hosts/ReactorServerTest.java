package dev.tautwire.hosts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.Bytes;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.netty.DisposableServer;
import reactor.netty.NettyPipeline;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;

@ExtendWith(NeedsNetty42.class)
class ReactorServerTest {
    @Nested
    class ToJdk extends Exchanges<ReactorSite> {
        ToJdk() {
            super(new ReactorSite(), new JdkClient());
        }
    }

    @Nested
    class CompressingToOkHttp extends Exchanges<ReactorSite> {
        CompressingToOkHttp() {
            super(new ReactorSite(server().compress(true)), new OkClient());
        }
    }

    @Nested
    class ToReactor extends Exchanges<ReactorSite> {
        ToReactor() {
            super(new ReactorSite(), new ReactorClient());
        }

        @Test
        void aFileIsSent() throws Exception {
            assertThat(client.get(site.uri("/file"))).isEqualTo(Files.readString(ReactorSite.FILE));
        }
    }

    private static HttpServer server() {
        return Recipes.withTautwire(HttpServer.create());
    }

    private static HttpServer replacedByName() {
        return HttpServer.create()
                .doOnChannelInit((observer, channel, address) -> channel.pipeline()
                        .replace(NettyPipeline.HttpCodec, NettyPipeline.HttpCodec, new Http1ServerCodec()));
    }

    private static String exchange(HttpServer base, String requests) throws IOException {
        try (ReactorSite site = new ReactorSite(base);
                Socket socket = site.connect()) {
            socket.getOutputStream().write(Bytes.of(requests));
            return Bytes.text(socket.getInputStream().readAllBytes());
        }
    }

    private static String echo(String body) {
        return "POST /echo HTTP/1.1\r\nHost: a\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrder() throws IOException {
        String requests = echo("<one>") + echo("<two>") + "GET /empty HTTP/1.1\r\nConnection: close\r\n\r\n";

        assertThat(exchange(server(), requests))
                .containsSubsequence("200 OK", "<one>", "200 OK", "<two>", "204 No Content");
    }

    /** With the strict defaults, so the codec itself refuses the last request. */
    @Test
    void theCodecCanAlsoBeReplacedByName() throws IOException {
        String requests =
                echo("<one>") + "GET /empty HTTP/1.1\r\nHost: a\r\n\r\n" + echo("<two>") + "GET / HTTP/1.1\r\n\r\n";

        assertThat(exchange(replacedByName(), requests))
                .containsSubsequence("200 OK", "<one>", "204 No Content", "200 OK", "<two>", "400 Bad Request")
                .endsWith("missing Host\n");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aHandlerAddedToAWebSocketGetsOnlyFrames(boolean replaced) throws Exception {
        List<Class<?>> seen = new CopyOnWriteArrayList<>();
        ChannelHandler late = new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext ctx, Object message) {
                seen.add(message.getClass());
                ctx.fireChannelRead(message);
            }
        };
        LoopResources loops = LoopResources.create("late-handler", 1, true);
        DisposableServer site = (replaced ? replacedByName() : server())
                .runOn(loops, false)
                .host(Site.HOST)
                .port(0)
                .handle((request, response) -> response.sendWebsocket((in, out) -> {
                    in.withConnection(connection -> connection.addHandlerLast(late));
                    return out.sendString(in.receive().asString());
                }))
                .bindNow();
        try (Client client = new JdkClient()) {
            assertThat(client.converse(URI.create("ws://" + Site.HOST + ":" + site.port() + "/"), "hello"))
                    .isEqualTo("hello");
            assertThat(seen).first().isEqualTo(TextWebSocketFrame.class);
        } finally {
            site.disposeNow();
            loops.disposeLater(Duration.ZERO, Site.PATIENCE).block();
        }
    }

    /** Reactor does not grant keep-alive in HTTP/1.0, so {@code ab -k} waits for the close. */
    @Test
    void http10KeepAliveIsDeclinedByClosing() throws IOException {
        assertThat(exchange(server(), "GET /port HTTP/1.0\r\nConnection: Keep-Alive\r\nHost: a\r\n\r\n"))
                .startsWith("HTTP/1.0 200 OK")
                .doesNotContainIgnoringCase("keep-alive");
    }

    @Test
    void reactorAnswersOversizedFields() throws IOException {
        assertThat(exchange(server(), "GET /port HTTP/1.1\r\nLarge: " + "a".repeat(9000) + "\r\n\r\n"))
                .contains(" 431 Request Header Fields Too Large\r\n");
    }

    @Test
    void anUnreadBodyDoesNotHoldUpTheNextRequest() throws IOException {
        String unread = echo("x".repeat(30_000)).replace("/echo", "/nowhere");

        assertThat(exchange(server(), unread + "GET /empty HTTP/1.0\r\n\r\n"))
                .containsSubsequence("404 Not Found", "204 No Content");
    }

    @Test
    void theLimitOnRequestsEndsTheConnection() throws IOException {
        assertThat(exchange(server().maxKeepAliveRequests(2), echo("<one>") + echo("<two>") + echo("<3>")))
                .containsSubsequence("<one>", "connection: close")
                .endsWith("<two>");
    }

    @ParameterizedTest
    @ValueSource(strings = {"zz\r\n", "1\r\nab\r\n"})
    void aMalformedChunkIsRefused(String chunks) throws IOException {
        String head = "POST /echo HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n";

        assertThat(exchange(server(), head + chunks))
                .startsWith("HTTP/1.1 400 ")
                .containsOnlyOnce("HTTP/1.1");
    }
}
