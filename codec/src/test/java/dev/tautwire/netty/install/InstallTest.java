package dev.tautwire.netty.install;

import static dev.tautwire.netty.install.Wire.GET;
import static dev.tautwire.netty.install.Wire.OFFER;
import static dev.tautwire.netty.install.Wire.OK;
import static dev.tautwire.netty.install.Wire.SWITCH;
import static dev.tautwire.netty.install.Wire.bytes;
import static dev.tautwire.netty.install.Wire.handlers;
import static dev.tautwire.netty.install.Wire.received;
import static dev.tautwire.netty.install.Wire.sent;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;

import dev.tautwire.netty.Http1ClientCodec;
import dev.tautwire.netty.Http1ServerCodec;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class InstallTest {
    @RegisterExtension
    final Channels channels = new Channels();

    private EmbeddedChannel server() {
        EmbeddedChannel channel = channels.open(new HttpServerCodec());
        Http1ServerCodec.install(channel.pipeline());
        return channel;
    }

    private EmbeddedChannel client() {
        EmbeddedChannel channel = channels.open(new HttpClientCodec());
        Http1ClientCodec.install(channel.pipeline());
        return channel;
    }

    static void assertServes(EmbeddedChannel channel) {
        for (int round = 0; round < 2; round++) {
            channel.writeInbound(bytes(GET));
            assertEquals(List.of("ours"), received(channel));
            channel.writeOutbound(Wire.ok());
            assertEquals(OK, sent(channel));
        }
    }

    static void assertFetches(EmbeddedChannel channel) {
        for (int round = 0; round < 2; round++) {
            channel.writeOutbound(Wire.get());
            assertEquals(GET, sent(channel));
            channel.writeInbound(bytes(OK));
            assertEquals(List.of("ours"), received(channel));
        }
    }

    @Test
    void oursDoesTheWorkAndTheStockCodecIsStillFound() {
        HttpServerCodec stock = new HttpServerCodec();
        EmbeddedChannel channel = channels.open();
        Http1ServerCodec.install(channel.pipeline().addLast("codec", stock));
        assertServes(channel);
        assertSame(stock, channel.pipeline().get("codec"));
        assertFetches(client());
    }

    @Test
    void installingTwiceChangesNothing() {
        EmbeddedChannel channel = server();
        List<String> before = handlers(channel);
        Http1ServerCodec.install(channel.pipeline());
        assertEquals(before, handlers(channel));
    }

    @Test
    void replacingTheStockCodecHandsOnBufferedBytesAtOnce() {
        EmbeddedChannel channel = server();
        channel.writeInbound(bytes(OFFER + "early"));
        assertEquals(List.of("ours"), received(channel));
        channel.pipeline().replace(HttpServerCodec.class, "next", new ChannelInboundHandlerAdapter());
        assertEquals(List.of("early"), received(channel));
        channel.writeOutbound(bytes("raw"));
        assertEquals("raw", sent(channel));
        assertEquals(List.of("ChannelInboundHandlerAdapter"), handlers(channel));
    }

    @Test
    void removingTheStockClientCodecHandsOnBufferedBytesAtOnce() {
        EmbeddedChannel channel = client();
        channel.writeOutbound(Wire.get());
        channel.writeInbound(bytes("HTTP/1."));
        channel.pipeline().remove(HttpClientCodec.class);
        assertEquals(List.of("HTTP/1."), received(channel));
        channel.writeInbound(bytes("more"));
        assertEquals(List.of("more"), received(channel));
        assertNull(channel.pipeline().get(Http1ClientCodec.class));
    }

    @Test
    void bytesOfATunnelPassTheStockCodec() {
        EmbeddedChannel channel = server();
        channel.writeInbound(bytes(OFFER + "early\r\n"));
        channel.writeOutbound(Wire.switching());
        channel.runPendingTasks();
        assertEquals(SWITCH, sent(channel));
        assertEquals(List.of("ours", "early\r\n"), received(channel));
        channel.pipeline().remove(HttpServerCodec.class);
        channel.writeInbound(bytes("late"));
        assertEquals(List.of("late"), received(channel));
        assertEquals(List.of(), handlers(channel));
    }

    @Test
    void bothWebSocketHandshakersWork() {
        EmbeddedChannel server = server();
        server.pipeline().addLast(new HttpObjectAggregator(1024), new WebSocketServerProtocolHandler("/"));
        EmbeddedChannel client = client();
        client.pipeline()
                .addLast(new HttpObjectAggregator(1024))
                .addLast(new WebSocketClientProtocolHandler(WebSocketClientProtocolConfig.newBuilder()
                        .webSocketUri("ws://a/")
                        .build()))
                .fireChannelActive();
        Wire.exchange(client, server);
        for (EmbeddedChannel end : List.of(client, server)) {
            end.writeOutbound(new TextWebSocketFrame("hello"));
        }
        Wire.exchange(client, server);
        for (EmbeddedChannel end : List.of(client, server)) {
            assertEquals(List.of("TextWebSocketFrame"), received(end));
            assertEquals(
                    List.of(),
                    handlers(end).stream()
                            .filter(name -> !name.startsWith("WebSocket") && !name.equals("Utf8FrameValidator"))
                            .toList());
        }
    }

    @Test
    void aStockCodecThatIsAddedAfterwardsIsTakenOver() {
        EmbeddedChannel server = channels.open();
        Http1ServerCodec.install(server.pipeline());
        server.pipeline().addLast(new HttpServerCodec());
        assertServes(server);
        assertEquals(handlers(server()), handlers(server));

        EmbeddedChannel client = client();
        client.pipeline().remove(HttpClientCodec.class);
        client.pipeline().addFirst(new HttpClientCodec());
        assertFetches(client);
        assertEquals(handlers(client()), handlers(client));
    }
}
