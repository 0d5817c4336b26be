package dev.tautwire.netty;

import static dev.tautwire.netty.Messages.ok;
import static dev.tautwire.netty.Messages.statuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import dev.tautwire.handler.upgrade.UpgradeHandler;
import dev.tautwire.handler.upgrade.WebSocketUpgrader;
import dev.tautwire.route.Router;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the codecs and handlers make of traffic that only a leniency lets in. */
class LenientTrafficTest {
    private static final String OLD_HANDSHAKE = """
            GET /ws HTTP/1.0\r
            Host: a\r
            Connection: upgrade\r
            Upgrade: websocket\r
            Sec-WebSocket-Version: 13\r
            Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r
            \r
            """;
    private static final String MASKED_HI = "\u0081\u0082\0\0\0\0hi";

    private static final Router ADMIN = Router.builder()
            .get("/admin", call -> call.respond(HttpResponseStatus.OK, "admin"))
            .build();

    @AutoClose
    private final EmbeddedServer server = new EmbeddedServer();

    static Stream<Named<Function<Http1Config, List<ChannelHandler>>>> webSocketServers() {
        WebSocketUpgrader upgrader = WebSocketUpgrader.of(Echo::new);
        return Stream.of(
                named(
                        "Netty's handshaker",
                        config -> List.of(
                                new Http1ServerCodec(config),
                                new HttpObjectAggregator(1),
                                new WebSocketServerProtocolHandler("/ws"),
                                new Echo())),
                named(
                        "the same on the halves",
                        config -> List.of(
                                new Http1ResponseEncoder(config),
                                new Http1RequestDecoder(config),
                                new HttpObjectAggregator(1),
                                new WebSocketServerProtocolHandler("/ws"),
                                new Echo())),
                named(
                        "the upgrader",
                        config -> List.of(new Http1ServerCodec(config), new UpgradeHandler(List.of(upgrader)))),
                named(
                        "the router",
                        config -> List.of(
                                new Http1ServerCodec(config),
                                Router.builder()
                                        .get("/ws", call -> call.upgrade(upgrader))
                                        .build()
                                        .newHandler())));
    }

    @ParameterizedTest
    @MethodSource("webSocketServers")
    void aWebSocketOpensInHttp10WithTheLeniency(Function<Http1Config, List<ChannelHandler>> handlers) {
        Http1Config lenient = Http1Config.builder()
                .requestLeniencies(Leniency.WEBSOCKET_IN_HTTP_1_0)
                .build();
        for (Http1Config config : List.of(lenient, Http1Config.stockCompatible())) {
            List<String> seen = Transcript.of(
                    t -> t.receive(OLD_HANDSHAKE).receive(MASKED_HI).write(),
                    handlers.apply(config).toArray(ChannelHandler[]::new));

            assertThat(seen).hasSize(2).endsWith("left open");
            assertThat(seen.get(0)).startsWith("sent HTTP/1.1 101").endsWith("\u0081\2hi");
        }
    }

    @ParameterizedTest
    @MethodSource("webSocketServers")
    void withoutItTheClientIsToldToUseHttp11(Function<Http1Config, List<ChannelHandler>> handlers) {
        Http1Config presetWithoutIt =
                Http1Config.stockCompatible().toBuilder().requestLeniencies().build();
        for (Http1Config config : List.of(Http1Config.defaults(), presetWithoutIt)) {
            try (EmbeddedServer fresh = new EmbeddedServer()) {
                fresh.start(handlers.apply(config).toArray(ChannelHandler[]::new))
                        .receive(OLD_HANDSHAKE);

                String sent = fresh.sent();
                assertThat(sent).startsWith("HTTP/1.1 400").endsWith("needs HTTP/1.1\n");
                assertThat(fresh.isOpen()).isFalse();
            }
        }
    }

    @Test
    void suchAHandshakeCanStillBeAnswered() {
        server.start(new Http1ServerCodec()).receive(OLD_HANDSHAKE);

        server.write(ok("page"));

        assertThat(statuses(server.sent())).containsExactly(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET http://user:word@a.example/", "M-SEARCH *", "GET index.html"})
    void aProxyForwardsWhatItHasAccepted(String line) {
        Http1Config config = Http1Config.builder()
                .requestLeniencies(
                        Leniency.USERINFO_IN_TARGET, Leniency.ASTERISK_WITH_ANY_METHOD, Leniency.TARGET_IN_NO_FORM)
                .build();
        String request = line + " HTTP/1.1\r\nHost: a.example\r\n\r\n";
        server.start(new Http1ServerCodec(config)).receive(request);
        Object head = server.app.heads.get(0);

        assertThat(Transcript.of(t -> t.write(head), new Http1ClientCodec(config)))
                .startsWith("sent " + request);
        assertThat(Transcript.of(t -> t.write(head), new Http1ClientCodec())).startsWith("write failed");
    }

    @Test
    void theRouterFindsNoPathInATargetWithoutAForm() {
        server.start(new Http1ServerCodec(Http1Config.stockCompatible()), ADMIN.newHandler());

        server.receive("GET x?next=http://a/admin HTTP/1.1\r\n\r\nGET http://u:w@a/admin HTTP/1.1\r\n\r\n");

        assertThat(statuses(server.sent())).containsExactly(404, 200);
    }

    @Test
    void theRouterAnswersAFailedRequestWithTheStatusOfItsFault() {
        server.start(new Http1ServerCodec(Http1Config.stockCompatible()), ADMIN.newHandler());

        server.receive("GET /admin HTTP/1.1\r\nA: " + "a".repeat(9000));

        assertThat(statuses(server.sent())).containsExactly(431);
    }

    private static final class Echo extends SimpleChannelInboundHandler<TextWebSocketFrame> {
        @Override
        protected void channelRead0(ChannelHandlerContext ctx, TextWebSocketFrame frame) {
            ctx.writeAndFlush(frame.retain());
        }
    }
}
