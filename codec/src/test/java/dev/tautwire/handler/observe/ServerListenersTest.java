package dev.tautwire.handler.observe;

import static dev.tautwire.handler.internal.FakeConnection.CHUNKED_POST;
import static dev.tautwire.handler.internal.FakeConnection.MALFORMED;
import static dev.tautwire.handler.internal.FakeConnection.codec;
import static dev.tautwire.handler.internal.FakeConnection.full;
import static dev.tautwire.handler.internal.FakeConnection.get;
import static dev.tautwire.handler.internal.FakeConnection.head;
import static dev.tautwire.handler.internal.FakeConnection.invalid;
import static dev.tautwire.handler.internal.FakeConnection.statuses;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tautwire.handler.caller.RequestId;
import dev.tautwire.handler.caller.RequestIdHandler;
import dev.tautwire.handler.internal.FakeConnection;
import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import dev.tautwire.wire.Leniency;
import dev.tautwire.wire.RemoteProtocolException;
import dev.tautwire.wire.Violation;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.stream.ChunkedStream;
import io.netty.handler.stream.ChunkedWriteHandler;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServerListenersTest {
    private static final String OLD_HANDSHAKE = "GET /ws HTTP/1.0\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n";

    private final List<String> calls = new ArrayList<>();
    private final ServerListeners listeners = ServerListeners.of(new Recorder());

    @AutoClose
    private final FakeConnection connection = new FakeConnection("192.0.2.6", codec(), listeners.newHandler());

    @Test
    void pairsPipelinedRequestsWithTheirResponses() {
        connection.receive(get("/1") + "HEAD /2 HTTP/1.1\r\nHost: a\r\n\r\n");
        connection.requests.get(0).setUri("/rewritten");
        connection.write(full(103, ""), head(200), new DefaultHttpContent(Bytes.buffer("ab")), Bytes.buffer("c"));
        connection.write(new DefaultLastHttpContent(Bytes.buffer("d")), full(404, "unsent"));
        assertCalls("received /1", "received /2", "sent /1 200 4", "sent /2 404 0");
    }

    @Test
    void pairsResponsesThatAreHeldOnTheirWayToTheCodec() {
        calls.clear();
        try (var held = new FakeConnection(
                "192.0.2.6", codec(), new ChunkedWriteHandler(), new RequestIdHandler(), listeners.newHandler())) {
            held.receive(get("/1") + get("/2"));
            // Everything behind the stream waits for the flush.
            ChunkedStream stream = new ChunkedStream(InputStream.nullInputStream());
            held.write(head(200), stream, new DefaultLastHttpContent(Bytes.buffer("a")), full(404, "bc"));

            assertThat(calls).endsWith("sent /1 200 1", "sent /2 404 2");
            assertThat(FakeConnection.fieldValues("x-request-id", held.sent()))
                    .containsExactlyElementsOf(
                            held.requests.stream().map(RequestId::of).toList());
        }
    }

    @Test
    void aResponseIsSentOnlyOnceTheSocketHasTakenIt() {
        connection.receive(get("/"));
        connection.channel.pipeline().write(full(200, "ab"), connection.channel.voidPromise());
        assertThat(calls).containsExactly("opened", "received /");
        connection.channel.flush();
        assertCalls("received /", "sent / 200 2");
    }

    @Test
    void aCloseCutsOffWhatIsUnsentUnfinishedOrUnanswered() {
        connection.receive(get("/1") + get("/2") + get("/3"));
        connection.channel.pipeline().write(full(200, "ab"));
        connection.channel.pipeline().write(head(201));
        connection.channel.unsafe().close(connection.channel.newPromise());
        connection.channel.runPendingTasks();
        connection.write(LastHttpContent.EMPTY_LAST_CONTENT, full(200, "late"));
        assertCalls(
                "received /1", "received /2", "received /3", "cut off /1 200 2", "cut off /2 201 0", "cut off /3 0 0");
    }

    @Test
    void aRefusedHeadIsAnExchangeThatWasNeverReceived() {
        connection.receive(MALFORMED);
        assertThat(connection.sent()).endsWith("\r\n\r\nmissing Host\n");
        assertCalls("refused / MISSING_HOST", "sent / 400 13 missing Host");
    }

    @Test
    void aRefusedBodyEndsTheExchangeOfItsHead() {
        connection.receive(CHUNKED_POST + "zz\r\n");
        connection.write(full(200, "late"));
        assertCalls("received /up", "refused /up INVALID_CHUNK_SIZE", "sent /up 400 19 invalid chunk size");
    }

    @Test
    void aRefusalCutsOffAResponseThatHasBegun() {
        connection.receive(CHUNKED_POST);
        connection.write(head(200));
        connection.receive("zz\r\n");
        assertCalls("received /up", "refused /up INVALID_CHUNK_SIZE", "cut off /up 200 0 invalid chunk size");
    }

    @Test
    void aRefusalAfterTheResponseEndsNothingTwice() {
        connection.receive(CHUNKED_POST);
        connection.write(full(404, ""));
        connection.receive("zz\r\n");
        assertCalls("received /up", "sent /up 404 0", "refused /up INVALID_CHUNK_SIZE");
    }

    @Test
    void reportsTheApplicationsOwnAnswerToARefusal() {
        connection.channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
                ctx.write(full(422, "no"));
            }
        });
        connection.receive(MALFORMED);
        assertCalls("refused / MISSING_HOST", "sent / 422 2 missing Host");
    }

    @Test
    void aTimeoutIsARefusal() {
        connection.receive("GET / HT");
        connection.channel.pipeline().get(Http1ServerCodec.class).refuse(Violation.HEAD_TIMEOUT);
        assertThat(calls).contains("refused null HEAD_TIMEOUT").anyMatch(call -> call.startsWith("sent null 408"));
    }

    @Test
    void anInvalidResponseIsReportedAsThe500ThatReplacesIt() {
        connection.receive(get("/1") + get("/2"));
        connection.write(invalid());
        assertCalls("received /1", "received /2", "sent /1 500 17 invalid response", "cut off /2 0 0");
    }

    @Test
    void aBodyShorterThanDeclaredIsCutOff() {
        HttpResponse response = head(200);
        response.headers().set("content-length", 5);
        connection.receive(get("/"));
        connection.write(response, new DefaultLastHttpContent(Bytes.buffer("ab")));
        assertCalls("received /", "cut off / 200 2 invalid response");
    }

    @Test
    void anUpgradeEndsWithItsHead() {
        connection.receive(get("/", "Connection: upgrade", "Upgrade: other"));
        connection.write(head(101), Bytes.buffer("raw"));
        connection.receive("raw");
        assertCalls("received /", "sent / 101 0");
    }

    @Test
    void soDoesATunnel() {
        connection.receive("CONNECT a:1 HTTP/1.1\r\nHost: a:1\r\n\r\n");
        connection.write(head(200), Bytes.buffer("raw"));
        assertCalls("received a:1", "sent a:1 200 0");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRefusedSwitchIsOneExchangeWithOneId(boolean whole) {
        calls.clear();
        try (var old = new FakeConnection("192.0.2.6", codec(), new RequestIdHandler(), listeners.newHandler())) {
            old.receive(OLD_HANDSHAKE);
            old.write(toWebSocket(whole));

            assertThat(FakeConnection.fieldValues("x-request-id", old.sent()))
                    .containsExactly(RequestId.of(old.requests.get(0)));
        }
        assertThat(calls)
                .containsExactly(
                        "opened",
                        "received /ws",
                        "refused /ws WEBSOCKET_NEEDS_HTTP_1_1",
                        "sent /ws 400 37 a WebSocket handshake needs HTTP/1.1",
                        "closed");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void reportsTheApplicationsOwnAnswerToARefusedSwitch(boolean whole) {
        connection.channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
                ctx.write(full(426, "no"));
            }
        });
        connection.receive(OLD_HANDSHAKE);
        connection.write(toWebSocket(whole));
        assertCalls(
                "received /ws",
                "refused /ws WEBSOCKET_NEEDS_HTTP_1_1",
                "sent /ws 426 2 a WebSocket handshake needs HTTP/1.1");
    }

    private static HttpResponse toWebSocket(boolean whole) {
        HttpResponse response = whole ? full(101, "") : head(101);
        response.headers().set("connection", "upgrade").set("upgrade", "websocket");
        return response;
    }

    @Test
    void reportsLeniencies() {
        Http1Config config =
                Http1Config.builder().requestLeniencies(Leniency.BARE_LF).build();
        try (var lenient = new FakeConnection("192.0.2.6", new Http1ServerCodec(config), listeners.newHandler())) {
            lenient.receive("GET / HTTP/1.1\nHost: a\n\n");
            assertThat(calls).endsWith("BARE_LF", "received /");
        }
    }

    @Test
    void aListenerThatThrowsHarmsNothing() {
        ServerListener broken = new Recorder() {
            @Override
            void record(String call) {
                throw new AssertionError("thrown on purpose");
            }
        };
        calls.clear();
        try (var other = new FakeConnection(
                "192.0.2.6", codec(), ServerListeners.of(broken, new Recorder()).newHandler())) {
            other.receive(get("/") + MALFORMED);
            other.write(full(200, ""));
            assertThat(statuses(other.sent())).containsExactly("200", "400");
            assertThat(other.failures).isEmpty();
        }
        assertThat(calls).hasSize(6).contains("sent / 200 0").endsWith("closed");
    }

    private void assertCalls(String... between) {
        connection.close();
        assertThat(calls).startsWith("opened").endsWith("closed");
        assertThat(calls.subList(1, calls.size() - 1)).containsExactly(between);
    }

    private class Recorder implements ServerListener {
        void record(String call) {
            calls.add(call);
        }

        @Override
        public void connectionOpened(Channel channel) {
            record("opened");
        }

        @Override
        public void connectionClosed(Channel channel) {
            record("closed");
        }

        @Override
        public void requestReceived(ObservedExchange exchange, HttpRequest request) {
            record("received " + exchange.target());
        }

        @Override
        public void requestRefused(ObservedExchange exchange, RemoteProtocolException cause) {
            record("refused " + exchange.target() + " " + exchange.refusal());
        }

        @Override
        public void responseSent(ObservedExchange exchange) {
            record("sent " + describe(exchange));
        }

        @Override
        public void exchangeCutOff(ObservedExchange exchange) {
            record("cut off " + describe(exchange));
        }

        @Override
        public void leniencyUsed(Channel channel, Leniency leniency) {
            record(leniency.name());
        }

        private static String describe(ObservedExchange exchange) {
            return exchange.target() + " " + exchange.status() + " " + exchange.responseBytes()
                    + (exchange.reason() == null ? "" : " " + exchange.reason());
        }
    }
}
