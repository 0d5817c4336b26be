package dev.tautwire.differential.pipeline;

import static dev.tautwire.traffic.socket.Peer.Ending.CLOSE;
import static dev.tautwire.traffic.socket.Peer.Ending.CLOSE_NOTIFY;
import static dev.tautwire.traffic.socket.Peer.Ending.HALF_CLOSE;
import static dev.tautwire.traffic.socket.Peer.Ending.RESET;
import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;

import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Role;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpChunkedInput;
import io.netty.handler.codec.http.HttpContentDecompressor;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.stream.ChunkedStream;
import io.netty.handler.stream.ChunkedWriteHandler;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** What a client's application writes, and what servers answer. */
final class ClientScenarios {
    private static final String OK = "HTTP/1.1 200 OK\r\n";
    private static final String CHUNKED = OK + "Transfer-Encoding: chunked\r\n\r\n";
    private static final String UNTIL_CLOSE = OK + "\r\nuntil the close";
    private static final String SWITCH = "HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: ";
    private static final Pattern WEB_SOCKET_KEY = Pattern.compile("(?i)sec-websocket-key: (\\S+)");

    private ClientScenarios() {}

    static Stream<Scenario> all() {
        return Stream.of(exchanges(), neighbours(), switches(), endings(), differences())
                .flatMap(List::stream);
    }

    private static List<Scenario> exchanges() {
        return List.of(
                afterGet("keep-alive")
                        .peerSends(ok("one") + "\r\n")
                        .writes(() -> List.of(post("body")))
                        .peerSends(ok(Application.LARGE)),
                scenario("pipelining")
                        .writes(() -> List.of(request("GET"), request("HEAD"), post(Application.LARGE), request("GET")))
                        .peerSends(ok("one") + OK + "Content-Length: 3\r\n\r\n" + "HTTP/1.1 204 No Content\r\n\r\n"
                                + "HTTP/1.1 304 Not Modified\r\nContent-Length: 3\r\n\r\n"),
                afterGet("a response in pieces")
                        .peerSends("HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 2")
                        .peerSends("00 OK\r\nTransfer-Encoding: chunked\r\n\r\n3;x=y\r\no")
                        .peerSends("ne\r\n0\r\nChecksum: 1\r\n\r\n"),
                afterGet("an irregular response")
                        .peerSends("HTTP/1.1  200\r\nA : b\r\n c\r\nContent-Length: 0\r\n\r\n"),
                scenario("an expectation")
                        .writes(() -> List.of(streamed("expect", "100-continue", "transfer-encoding", "chunked")))
                        .peerSends("HTTP/1.1 100 Continue\r\n\r\n")
                        .writes(() ->
                                List.of(new DefaultHttpContent(bytes("a")), new DefaultLastHttpContent(bytes("b"))))
                        .peerSends(ok("done")),
                scenario("an early response")
                        .writes(() -> List.of(streamed("content-length", "4")))
                        .peerSends(ok("early"))
                        .writes(() -> List.of(new DefaultLastHttpContent(bytes("body")), request("GET")))
                        .peerSends(ok("next")));
    }

    private static List<Scenario> neighbours() {
        return List.of(
                afterGet("the aggregator")
                        .behind(() -> new HttpObjectAggregator(100))
                        .peerSends(CHUNKED + "1\r\na\r\n1\r\nb\r\n0\r\n\r\n"),
                afterGet("the aggregator, past its limit")
                        .behind(() -> new HttpObjectAggregator(2))
                        .peerSends(ok("three")),
                afterGet("the aggregator, with a body that the close ends")
                        .behind(() -> new HttpObjectAggregator(100))
                        .peerSends(UNTIL_CLOSE)
                        .peerEnds(CLOSE),
                afterGet("the decompressor")
                        .behind(HttpContentDecompressor::new)
                        .peerSends(ok(gzip("packed")).replace(OK, OK + "Content-Encoding: gzip\r\n")),
                scenario("chunked input")
                        .behind(ChunkedWriteHandler::new)
                        .writes(() -> List.of(
                                streamed("transfer-encoding", "chunked"),
                                new HttpChunkedInput(
                                        new ChunkedStream(new ByteArrayInputStream(Bytes.of(Application.LARGE))))))
                        .peerSends(ok("stored")));
    }

    private static List<Scenario> switches() {
        return List.of(
                webSocket("a WebSocket").peerSends("\u0081\u0002hi").peerSends("\u0088\0"),
                webSocket("a WebSocket whose server leaves").peerEnds(CLOSE),
                scenario("an upgrade")
                        .writes(() -> List.of(offer()))
                        .peerSends(SWITCH + "other\r\n\r\nfirst")
                        .peerSends("second")
                        .peerEnds(CLOSE),
                scenario("a declined upgrade")
                        .writes(() -> List.of(offer()))
                        .peerSends(ok("no"))
                        .writes(() -> List.of(request("GET")))
                        .peerSends(ok("next")),
                scenario("a tunnel")
                        .requires(builder -> builder.parseResponsesAfterConnect(false))
                        .writes(() -> List.of(request("CONNECT")))
                        .peerSends(OK + "\r\nfirst")
                        .peerSends("second")
                        .peerEnds(HALF_CLOSE),
                scenario("a second CONNECT after 407")
                        .requires(builder -> builder.parseResponsesAfterConnect(false))
                        .writes(() -> List.of(request("CONNECT")))
                        .peerSends("HTTP/1.1 407 Who\r\nContent-Length: 0\r\n\r\n")
                        .writes(() -> List.of(request("CONNECT")))
                        .peerSends(OK + "\r\nfirst"));
    }

    private static List<Scenario> endings() {
        return List.of(
                afterGet("a body that the close ends").peerSends(UNTIL_CLOSE).peerEnds(CLOSE),
                afterGet("a body that close_notify ends").peerSends(UNTIL_CLOSE).peerEnds(CLOSE_NOTIFY),
                afterGet("a close when idle").peerSends(ok("one")).peerEnds(CLOSE),
                afterGet("a reset when idle").peerSends(ok("one")).peerEnds(RESET),
                afterGet("a close before the response").peerEnds(CLOSE),
                afterGet("a half-close inside a head")
                        .peerSends(OK + "A: b\r\n")
                        .peerEnds(HALF_CLOSE),
                afterGet("a half-close inside a body")
                        .peerSends(CHUNKED + "3\r\na")
                        .peerEnds(HALF_CLOSE),
                afterGet("a malformed head").peerSends(OK + "Content-Length: x\r\n\r\n"),
                afterGet("a malformed chunk").peerSends(CHUNKED + "x\r\n"),
                afterGet("the application closes").peerSends(CHUNKED).then(ScenarioRun::closeFromApplication));
    }

    private static List<Scenario> differences() {
        return List.of(
                afterGet("a coding other than chunked")
                        .peerSends(OK + "Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n")
                        .shows(Difference.STRICT_RESPONSE_SYNTAX),
                afterGet("a second response").peerSends(ok("one") + ok("two")).shows(Difference.UNREQUESTED_RESPONSE),
                afterGet("a reset inside a body without a length")
                        .peerSends(UNTIL_CLOSE)
                        .peerEnds(RESET)
                        .shows(Difference.UNCLEAN_END_OF_BODY),
                afterGet("no close_notify after a body without a length")
                        .peerSends(UNTIL_CLOSE)
                        .peerEnds(HALF_CLOSE)
                        .shows(Difference.UNCLEAN_END_OF_BODY),
                afterGet("a close of its own inside a body without a length")
                        .peerSends(UNTIL_CLOSE)
                        .then(ScenarioRun::closeFromApplication)
                        .shows(Difference.UNCLEAN_END_OF_BODY),
                scenario("a request after Connection: close")
                        .writes(() -> List.of(request("GET", "connection", "close"), request("GET")))
                        .shows(Difference.NO_WRITE_AFTER_CLOSE),
                scenario("a request behind an offer")
                        .writes(() -> List.of(offer(), request("GET")))
                        .shows(Difference.NO_WRITE_BEHIND_OFFER),
                scenario("a body longer than declared")
                        .writes(() ->
                                List.of(streamed("content-length", "3"), new DefaultLastHttpContent(bytes("long"))))
                        .shows(Difference.DECLARED_LENGTH_ENFORCED),
                afterGet("101 without an offer")
                        .peerSends(SWITCH + "other\r\n\r\n")
                        .shows(Difference.UNREQUESTED_SWITCH),
                scenario("HTTP after an upgrade to TLS")
                        .writes(() -> List.of(offer()))
                        .peerSends(SWITCH + "TLS/1.2, HTTP/1.1\r\n\r\n" + ok("inside"))
                        .shows(Difference.NO_HTTP_AFTER_SWITCH),
                afterGet("Connection as a trailer")
                        .peerSends(CHUNKED + "0\r\nConnection: close\r\n\r\n")
                        .shows(Difference.ROUTING_TRAILERS_DROPPED));
    }

    private static Scenario scenario(String name) {
        return new Scenario(Role.CLIENT, name);
    }

    private static Scenario afterGet(String name) {
        return scenario(name).writes(() -> List.of(request("GET")));
    }

    private static Scenario webSocket(String name) {
        return scenario(name)
                .behind(() -> new HttpObjectAggregator(1000))
                .switchedBy(codec -> new WebSocketClientProtocolHandler(WebSocketClientProtocolConfig.newBuilder()
                        .webSocketUri("ws://a/socket")
                        .build()))
                .then(run -> run.peerSends(
                        SWITCH + "websocket\r\nSec-WebSocket-Accept: " + accept(run.peerReceived()) + "\r\n\r\n"));
    }

    /** RFC 6455 section 4.2.2. */
    private static String accept(String handshake) {
        String key = WEB_SOCKET_KEY
                .matcher(handshake)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        try {
            return Base64.getEncoder()
                    .encodeToString(MessageDigest.getInstance("SHA-1")
                            .digest(Bytes.of(key + "258EAFA5-E914-47DA-95CA-C5AB0DC85B11")));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static HttpRequest request(String method, String... fields) {
        String target = method.equals("CONNECT") ? "a:1" : "/";
        return with(new DefaultFullHttpRequest(HTTP_1_1, HttpMethod.valueOf(method), target, bytes("")), fields);
    }

    private static HttpRequest offer() {
        return request("GET", "connection", "upgrade", "upgrade", "other");
    }

    private static HttpRequest post(String body) {
        HttpRequest request = new DefaultFullHttpRequest(HTTP_1_1, HttpMethod.POST, "/", bytes(body));
        return with(request, "content-length", Integer.toString(body.length()));
    }

    private static HttpRequest streamed(String... fields) {
        return with(new DefaultHttpRequest(HTTP_1_1, HttpMethod.POST, "/"), fields);
    }

    private static HttpRequest with(HttpRequest request, String... namesAndValues) {
        request.headers().add("host", "a");
        for (int index = 0; index < namesAndValues.length; index += 2) {
            request.headers().add(namesAndValues[index], namesAndValues[index + 1]);
        }
        return request;
    }

    private static String ok(String body) {
        return OK + "Content-Length: " + body.length() + "\r\n\r\n" + body;
    }

    private static ByteBuf bytes(String text) {
        return Unpooled.wrappedBuffer(Bytes.of(text));
    }

    private static String gzip(String text) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(Bytes.of(text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Bytes.text(packed.toByteArray());
    }
}
