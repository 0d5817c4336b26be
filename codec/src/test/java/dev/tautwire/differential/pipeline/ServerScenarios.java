package dev.tautwire.differential.pipeline;

import static dev.tautwire.traffic.socket.Peer.Ending.CLOSE;
import static dev.tautwire.traffic.socket.Peer.Ending.CLOSE_NOTIFY;
import static dev.tautwire.traffic.socket.Peer.Ending.HALF_CLOSE;
import static dev.tautwire.traffic.socket.Peer.Ending.RESET;

import dev.tautwire.wire.Role;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContentCompressor;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerExpectContinueHandler;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import io.netty.handler.stream.ChunkedWriteHandler;
import io.netty.util.ReferenceCountUtil;
import java.util.List;
import java.util.stream.Stream;

/** What clients do to a server whose handler is {@link Application}. */
final class ServerScenarios {
    private static final String CHUNKED = "Transfer-Encoding: chunked";
    private static final String EXPECT = "Expect: 100-continue";
    private static final String HANDSHAKE = head(
            "GET /socket",
            "Connection: Upgrade",
            "Upgrade: websocket",
            "Sec-WebSocket-Version: 13",
            "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==");
    // Masked with zeros.
    private static final String TEXT_FRAME = "\u0081\u0082\0\0\0\0hi";
    private static final String CLOSE_FRAME = "\u0088\u0080\0\0\0\0";

    private ServerScenarios() {}

    static Stream<Scenario> all() {
        return Stream.of(exchanges(), neighbours(), switches(), endings(), differences())
                .flatMap(List::stream);
    }

    private static List<Scenario> exchanges() {
        return List.of(
                scenario("keep-alive")
                        .peerSends(get("/a"))
                        .peerSends(post("/b", "body") + "\r\n")
                        .peerSends(get("/c")),
                scenario("pipelining").peerSends(get("/a") + get("/large") + post("/b", "body") + get("/later")),
                scenario("a request in pieces")
                        .peerSends("POST /a HT")
                        .peerSends("TP/1.1\r\nHost: a\r\n" + CHUNKED + "\r\n\r\n3;x=y\r\no")
                        .peerSends("ne\r\n0\r\nChecksum: 1\r\n\r\n"),
                scenario("a large request").peerSends(post("/a", Application.LARGE)),
                scenario("streamed responses").peerSends(get("/chunks") + get("/bytes") + get("/hints")),
                scenario("responses without a body")
                        .peerSends(head("HEAD /a") + head("HEAD /chunks") + get("/204") + get("/304") + get("/a")),
                scenario("an early response")
                        .peerSends(head("POST /early", "Content-Length: 4"))
                        .peerSends("body" + get("/a")),
                scenario("100 from the application")
                        .requires(builder -> builder.continueImmediately(false))
                        .peerSends(head("POST /continue", EXPECT, "Content-Length: 4"))
                        .peerSends("body"),
                scenario("a second response").peerSends(get("/twice")),
                scenario("HTTP/1.0").peerSends("GET /a HTTP/1.0\r\n\r\n"),
                scenario("HTTP/1.0 with keep-alive")
                        .peerSends("GET /a HTTP/1.0\r\nConnection: keep-alive\r\n\r\n")
                        .peerSends("GET /b HTTP/1.0\r\nConnection: keep-alive\r\n\r\n"));
    }

    private static List<Scenario> neighbours() {
        return List.of(
                scenario("the aggregator, with an expectation")
                        .behind(() -> new HttpObjectAggregator(10))
                        .peerSends(head("POST /a", EXPECT, CHUNKED))
                        .peerSends("2\r\nab\r\n0\r\n\r\n" + get("/b")),
                scenario("the aggregator, past its limit")
                        .behind(() -> new HttpObjectAggregator(10))
                        .peerSends(post("/a", "more than ten bytes"))
                        .peerSends(get("/b")),
                scenario("the aggregator, past its limit in chunks")
                        .behind(() -> new HttpObjectAggregator(10))
                        .peerSends(head("POST /a", CHUNKED) + "b\r\nhello world\r\n0\r\n\r\n"),
                scenario("the expectation handler")
                        .behind(HttpServerExpectContinueHandler::new)
                        .peerSends(head("POST /a", EXPECT, "Content-Length: 4"))
                        .peerSends("body"),
                scenario("the keep-alive handler")
                        .behind(HttpServerKeepAliveHandler::new)
                        .peerSends(get("/a") + head("GET /large", "Connection: close")),
                scenario("the compressor")
                        .behind(HttpContentCompressor::new)
                        .peerSends(head("GET /a", "Accept-Encoding: gzip") + get("/chunks")),
                scenario("chunked input")
                        .behind(ChunkedWriteHandler::new)
                        .peerSends(get("/input"))
                        .peerSends(get("/a")));
    }

    private static List<Scenario> switches() {
        return List.of(
                webSocket("a WebSocket")
                        .peerSends(HANDSHAKE)
                        .peerSends(TEXT_FRAME)
                        .peerSends(CLOSE_FRAME),
                webSocket("a WebSocket whose client leaves")
                        .peerSends(HANDSHAKE)
                        .peerEnds(CLOSE),
                scenario("a declined upgrade")
                        .peerSends(head("GET /a", "Connection: Upgrade", "Upgrade: other") + get("/b")),
                tunnel("a tunnel").peerSends("ping").peerSends("pong"),
                tunnel("a tunnel whose client leaves").peerSends("ping").peerEnds(CLOSE),
                scenario("a tunnel that nobody serves")
                        .peerSends(head("CONNECT accepted:1"))
                        .peerEnds(CLOSE));
    }

    private static List<Scenario> endings() {
        return List.of(
                scenario("a close after the response").peerSends(get("/close")),
                scenario("a close that does not wait for the write").peerSends(get("/close-at-once")),
                scenario("a close with the body unread").peerSends(head("POST /early-close", "Content-Length: 4")),
                scenario("a close without a response").peerSends(get("/a") + get("/hang-up")),
                scenario("a handler that throws").peerSends(get("/a") + get("/throw")),
                scenario("a response without framing").peerSends(get("/unframed")),
                scenario("a response that the close ends").peerSends(get("/ended-by-close")),
                scenario("a half-close when idle").peerSends(get("/a")).peerEnds(HALF_CLOSE),
                scenario("close_notify when idle").peerSends(get("/a")).peerEnds(CLOSE_NOTIFY),
                scenario("a half-close inside a head")
                        .peerSends(get("/a") + "GET /")
                        .peerEnds(HALF_CLOSE),
                scenario("a half-close inside a body")
                        .peerSends(get("/a") + head("POST /b", "Content-Length: 4") + "bo")
                        .peerEnds(HALF_CLOSE),
                scenario("a close before the response").peerSends(get("/never")).peerEnds(CLOSE),
                scenario("a reset before the response").peerSends(get("/never")).peerEnds(RESET),
                scenario("a reset behind held requests")
                        .peerSends(get("/never") + get("/never"))
                        .peerEnds(RESET));
    }

    private static List<Scenario> differences() {
        return List.of(
                scenario("a malformed head")
                        .peerSends(head("POST /a", "Content-Length: x"))
                        .shows(Difference.CODEC_ANSWERS_MALFORMED_REQUEST),
                scenario("a malformed chunk")
                        .peerSends(head("POST /a", CHUNKED) + "x\r\n")
                        .shows(Difference.CODEC_ANSWERS_MALFORMED_REQUEST),
                scenario("no Host").peerSends("GET /a HTTP/1.1\r\n\r\n").shows(Difference.HOST_REQUIRED),
                scenario("a folded line")
                        .peerSends(head("GET /a", "A: b", " c"))
                        .shows(Difference.STRICT_REQUEST_SYNTAX),
                scenario("two spaces").peerSends(head("GET  /a")).shows(Difference.STRICT_REQUEST_SYNTAX),
                scenario("a request behind an unanswered one")
                        .peerSends(get("/never") + get("/never"))
                        .shows(Difference.PIPELINED_REQUEST_HELD),
                scenario("a request after Connection: close")
                        .peerSends(head("GET /a", "Connection: close") + get("/b"))
                        .shows(Difference.NO_REQUEST_AFTER_CLOSE),
                scenario("a request after a refused CONNECT")
                        .peerSends(head("CONNECT refused:1"))
                        .peerSends(get("/a"))
                        .shows(Difference.CLOSE_AFTER_REFUSED_CONNECT),
                scenario("a request after a refused expectation")
                        .requires(builder -> builder.continueImmediately(false))
                        .behind(ExpectationRefuser::new)
                        .peerSends(head("POST /a", EXPECT, "Content-Length: 2"))
                        .peerSends("ok" + get("/b"))
                        .shows(Difference.CLOSE_AFTER_REFUSED_EXPECTATION),
                scenario("103 to HTTP/1.0")
                        .peerSends("GET /hints HTTP/1.0\r\n\r\n")
                        .shows(Difference.NO_INTERIM_RESPONSE_TO_HTTP_1_0),
                webSocket("a WebSocket handshake in HTTP/1.0")
                        .peerSends(HANDSHAKE.replace("HTTP/1.1", "HTTP/1.0"))
                        .shows(Difference.NO_UPGRADE_IN_HTTP_1_0),
                scenario("a response without framing that the close ends")
                        .peerSends(get("/unframed-ended-by-close"))
                        .shows(Difference.ADDED_CHUNKS_NEED_LAST_CONTENT),
                scenario("a body longer than declared")
                        .peerSends(get("/too-long"))
                        .shows(Difference.DECLARED_LENGTH_ENFORCED),
                scenario("101 without an offer").peerSends(get("/101")).shows(Difference.UNREQUESTED_SWITCH),
                scenario("HTTP inside a tunnel")
                        .peerSends(head("CONNECT accepted:1"))
                        .peerSends(get("/a"))
                        .shows(Difference.NO_HTTP_AFTER_SWITCH),
                scenario("Host as a trailer")
                        .peerSends(head("POST /a", CHUNKED) + "0\r\nHost: b\r\n\r\n")
                        .shows(Difference.ROUTING_TRAILERS_DROPPED));
    }

    private static Scenario scenario(String name) {
        return new Scenario(Role.SERVER, name);
    }

    private static Scenario webSocket(String name) {
        return scenario(name)
                .behind(() -> new HttpObjectAggregator(1000))
                .switchedBy(codec -> new WebSocketServerProtocolHandler("/socket"));
    }

    private static Scenario tunnel(String name) {
        return scenario(name).switchedBy(ServerScenarios::removerOf).peerSends(head("CONNECT accepted:1"));
    }

    /** Removes the codec once a response is written, as a proxy does. */
    private static ChannelHandler removerOf(List<ChannelHandler> codec) {
        return new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
                if (message instanceof HttpResponse) {
                    promise.addListener(written -> codec.forEach(ctx.pipeline()::remove));
                }
                ctx.write(message, promise);
            }
        };
    }

    private static String get(String target) {
        return head("GET " + target);
    }

    private static String post(String target, String body) {
        return head("POST " + target, "Content-Length: " + body.length()) + body;
    }

    private static String head(String methodAndTarget, String... fields) {
        StringBuilder head = new StringBuilder(methodAndTarget).append(" HTTP/1.1\r\nHost: a\r\n");
        Stream.of(fields).forEach(field -> head.append(field).append("\r\n"));
        return head.append("\r\n").toString();
    }

    /** Answers 417 and drops the body. Netty's aggregator also closes, which would hide what the codec does. */
    private static final class ExpectationRefuser extends ChannelInboundHandlerAdapter {
        private boolean refused;

        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            if (message instanceof HttpRequest request) {
                refused = HttpUtil.is100ContinueExpected(request);
                if (refused) {
                    FullHttpResponse refusal =
                            new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.EXPECTATION_FAILED);
                    HttpUtil.setContentLength(refusal, 0);
                    ctx.writeAndFlush(refusal);
                }
            }
            if (refused) {
                ReferenceCountUtil.release(message);
                ctx.read();
            } else {
                ctx.fireChannelRead(message);
            }
        }
    }
}
