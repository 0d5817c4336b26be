package dev.tautwire.traffic.mix;

import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;

import dev.tautwire.traffic.CountingAllocator;
import dev.tautwire.traffic.Dice;
import dev.tautwire.wire.Role;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One exchange, in which the application leaves more or less to the codec.
 *
 * @param version of the request
 * @param asks the request's Connection field, or empty
 * @param says the same for the response
 * @param framing what the application's message declares
 * @param whole whether the application writes its message as one object
 */
public record Trip(
        int number,
        String method,
        String version,
        String asks,
        int status,
        String says,
        Framing framing,
        boolean whole) {
    static final String NUMBER = "x-number";

    enum Framing {
        LENGTH,
        CHUNKED,
        NONE
    }

    public static List<Trip> few(Dice dice) {
        return random(dice, false);
    }

    /** More than the preset's depth, all of which keep the connection. */
    public static List<Trip> many(Dice dice) {
        return random(dice, true);
    }

    private static List<Trip> random(Dice dice, boolean deep) {
        return IntStream.range(0, deep ? 130 + dice.below(40) : 1 + dice.below(5))
                .mapToObj(number -> new Trip(
                        number,
                        dice.pick("GET", "HEAD", "POST"),
                        deep || !dice.oneIn(3) ? "HTTP/1.1" : "HTTP/1.0",
                        deep ? "" : connection(dice),
                        dice.oneIn(6) ? dice.pick(List.of(204, 304)) : 200,
                        deep ? "" : connection(dice),
                        Framing.values()[dice.below(deep ? 2 : 3)],
                        dice.oneIn(2)))
                .toList();
    }

    private static String connection(Dice dice) {
        return dice.oneIn(8) ? "close" : dice.pick("", "keep-alive", "keep-alive");
    }

    /** The same with a length, if it declares no framing. */
    Trip framed() {
        return framing == Framing.NONE
                ? new Trip(number, method, version, asks, status, says, Framing.LENGTH, whole)
                : this;
    }

    boolean isHead() {
        return method.equals("HEAD");
    }

    boolean isPersistent() {
        return version.equals("HTTP/1.1") && !asks.equals("close") && !says.equals("close");
    }

    /** The body that must arrive from this sender. */
    String body(Role sender) {
        boolean present = sender == Role.CLIENT ? method.equals("POST") : !isHead() && status == 200;
        return present ? text() : "";
    }

    private String text() {
        return "body of " + number;
    }

    /** The message as a peer sends it. */
    String wire(Role sender) {
        String line = sender == Role.CLIENT ? method + " / " + version + "\r\nhost: a" : "HTTP/1.1 " + status + " X";
        String connection = sender == Role.CLIENT ? asks : says;
        int length = sender == Role.SERVER && isHead()
                ? text().length()
                : body(sender).length();
        return line + "\r\n" + NUMBER + ": " + number + "\r\ncontent-length: " + length + "\r\n"
                + (connection.isEmpty() ? "" : "connection: " + connection + "\r\n") + "\r\n" + body(sender);
    }

    /** The message as an application writes it. A server supplies a body even where none may be sent. */
    List<Object> parts(Role sender, CountingAllocator allocator) {
        String text = sender == Role.SERVER ? text() : body(sender);
        HttpMessage head = sender == Role.SERVER ? response(text, allocator) : request(text, allocator);
        head.headers().setInt(NUMBER, number);
        String connection = sender == Role.CLIENT ? asks : says;
        if (!connection.isEmpty()) {
            head.headers().set("connection", connection);
        }
        // HTTP/1.0 has no chunks, and a request cannot be ended by a close.
        if (framing == Framing.LENGTH || head.protocolVersion().minorVersion() == 0) {
            head.headers().setInt("content-length", text.length());
        } else if (framing == Framing.CHUNKED) {
            head.headers().set("transfer-encoding", "chunked");
        }
        if (whole) {
            return List.of(head);
        }
        int half = text.length() / 2;
        return List.of(
                head,
                new DefaultHttpContent(allocator.own(text.substring(0, half))),
                new DefaultLastHttpContent(allocator.own(text.substring(half))));
    }

    private HttpMessage response(String text, CountingAllocator allocator) {
        HttpResponseStatus code = HttpResponseStatus.valueOf(status);
        return whole
                ? new DefaultFullHttpResponse(HTTP_1_1, code, allocator.own(text))
                : new DefaultHttpResponse(HTTP_1_1, code);
    }

    private HttpMessage request(String text, CountingAllocator allocator) {
        HttpVersion protocol = HttpVersion.valueOf(version);
        HttpMessage head = whole
                ? new DefaultFullHttpRequest(protocol, HttpMethod.valueOf(method), "/", allocator.own(text))
                : new DefaultHttpRequest(protocol, HttpMethod.valueOf(method), "/");
        head.headers().set("host", "a");
        return head;
    }
}
