package dev.tautwire.traffic.schedule;

import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;

import dev.tautwire.testing.Bytes;
import dev.tautwire.traffic.schedule.Exchange.Body;
import dev.tautwire.traffic.schedule.Exchange.Kind;
import dev.tautwire.traffic.schedule.Exchange.Shape;
import dev.tautwire.wire.Role;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpChunkedInput;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.stream.ChunkedStream;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/** All that one end means to write, in order. */
final class Script {
    @SuppressWarnings("UnnecessaryLambda") // It is passed and chosen as a value.
    private static final Predicate<Journal> AT_ONCE = journal -> true;

    private static final int TUNNEL_WRITES = 3;

    private final List<Part> parts = new ArrayList<>();
    private final Role role;
    private final boolean isPeer;
    private final boolean continuesByItself;
    private int current;
    private int expectations;

    private Script(Role role, boolean isPeer, boolean continuesByItself) {
        this.role = role;
        this.isPeer = isPeer;
        this.continuesByItself = continuesByItself;
    }

    static List<Part> ofPeer(Role role, List<Exchange> exchanges) {
        return new Script(role, true, false).write(exchanges);
    }

    static List<Part> ofApplication(Role role, List<Exchange> exchanges, boolean continuesByItself) {
        return new Script(role, false, continuesByItself).write(exchanges);
    }

    private List<Part> write(List<Exchange> exchanges) {
        Predicate<Journal> mayBegin = AT_ONCE;
        for (Exchange exchange : exchanges) {
            current = exchange.number();
            Predicate<Journal> received = journal -> journal.ends() > exchange.number();
            if (role == Role.CLIENT) {
                request(exchange, mayBegin);
            } else {
                response(exchange, received);
            }
            // Our client refuses to write behind an unanswered offer. Other clients do it.
            mayBegin = exchange.kind().offersSwitch() && !(isPeer && exchange.hasty()) ? received : AT_ONCE;
            if (exchange.kind().switches()) {
                tunnel(mayBegin);
            } else if (exchange.kind() == Kind.REFUSED_CONNECT && isPeer && role == Role.CLIENT) {
                // Meant for the tunnel, so it must never be taken for a request.
                add(AT_ONCE, "", "GET / HTTP/1.1\r\nhost: a\r\nx-number: 99\r\n\r\n", null);
            }
        }
        return parts;
    }

    private void request(Exchange exchange, Predicate<Journal> due) {
        HttpHeaders fields = fields(exchange, exchange.request()).add("host", "a:1");
        Predicate<Journal> bodyDue = AT_ONCE;
        switch (exchange.kind()) {
            case SAYS_CLOSE -> fields.add("connection", "close");
            case UPGRADE, DECLINED_UPGRADE ->
                fields.add("connection", "upgrade").add("upgrade", "other");
            case EXPECTS_CONTINUE, REFUSED_EXPECTATION -> {
                fields.add("expect", "100-continue");
                int needed = ++expectations;
                if (!exchange.hasty() || exchange.kind() == Kind.REFUSED_EXPECTATION) {
                    bodyDue = journal -> journal.continues() >= needed;
                }
            }
            default -> {}
        }
        boolean connects = exchange.kind() == Kind.TUNNEL || exchange.kind() == Kind.REFUSED_CONNECT;
        HttpMethod method = connects
                ? HttpMethod.CONNECT
                : exchange.request().shape() == Shape.ABSENT ? HttpMethod.GET : HttpMethod.POST;
        String target = connects ? "a:1" : "/";
        Head head = new Head(
                method + " " + target + " HTTP/1.1",
                fields,
                content -> content == null
                        ? new DefaultHttpRequest(HTTP_1_1, method, target)
                        : new DefaultFullHttpRequest(HTTP_1_1, method, target, content));
        message(exchange, head, exchange.request(), due, bodyDue);
        if (exchange.kind() == Kind.REFUSED_EXPECTATION) {
            parts.subList(parts.size() - 2, parts.size()).clear();
        }
    }

    private void response(Exchange exchange, Predicate<Journal> requestEnded) {
        Predicate<Journal> requestBegan = journal -> journal.heads() > exchange.number();
        Kind kind = exchange.kind();
        if (kind == Kind.EXPECTS_CONTINUE && !continuesByItself) {
            add(
                    requestBegan,
                    "",
                    "HTTP/1.1 100 Continue\r\n\r\n",
                    allocator -> new DefaultFullHttpResponse(HTTP_1_1, HttpResponseStatus.CONTINUE));
        }
        HttpHeaders fields = fields(exchange, exchange.response());
        if (kind == Kind.UPGRADE) {
            fields.add("connection", "upgrade").add("upgrade", "other");
        } else if (kind == Kind.CLOSE_DELIMITED) {
            fields.add("connection", "close");
        }
        HttpResponseStatus status = HttpResponseStatus.valueOf(kind.status);
        Head head = new Head(
                "HTTP/1.1 " + status,
                fields,
                content -> content == null
                        ? new DefaultHttpResponse(HTTP_1_1, status)
                        : new DefaultFullHttpResponse(HTTP_1_1, status, content));
        boolean early = kind == Kind.REFUSED_EXPECTATION || (kind == Kind.PLAIN && exchange.hasty());
        message(exchange, head, exchange.response(), early ? requestBegan : requestEnded, AT_ONCE);
    }

    private void message(Exchange exchange, Head head, Body body, Predicate<Journal> due, Predicate<Journal> bodyDue) {
        String opening = Journal.opening(exchange.number());
        String text = text(exchange.number(), body.size());
        if (body.shape() == Shape.ABSENT || body.shape() == Shape.WHOLE) {
            add(
                    due,
                    opening + text + Journal.END,
                    head.wire() + text,
                    allocator -> head.message(buffer(allocator, text)));
            return;
        }
        // On the wire, a message of length zero ends with its head.
        String endOfHead = body.shape() == Shape.WITH_LENGTH && text.isEmpty() ? Journal.END : "";
        add(due, opening + endOfHead, head.wire(), allocator -> head.message(null));
        if (body.shape() == Shape.CHUNKED_INPUT && !isPeer) {
            add(
                    bodyDue,
                    text + Journal.END,
                    null,
                    allocator -> new HttpChunkedInput(new ChunkedStream(new ByteArrayInputStream(Bytes.of(text)))));
            return;
        }
        boolean chunked = body.shape() == Shape.CHUNKED || body.shape() == Shape.CHUNKED_INPUT;
        String first = text.substring(0, text.length() / 2);
        String second = text.substring(first.length());
        String end = endOfHead.isEmpty() && body.shape() != Shape.UNTIL_CLOSE ? Journal.END : "";
        add(
                bodyDue,
                first,
                chunked ? chunk(first) : first,
                allocator -> new DefaultHttpContent(buffer(allocator, first)));
        add(
                AT_ONCE,
                second + end,
                chunked ? chunk(second) + "0\r\n\r\n" : second,
                allocator -> new DefaultLastHttpContent(buffer(allocator, second)));
    }

    private void tunnel(Predicate<Journal> clientDue) {
        for (int index = 0; index < TUNNEL_WRITES; index++) {
            String text = text(20 + index, index == 1 ? 3000 : 10);
            add(role == Role.CLIENT ? clientDue : AT_ONCE, text, text, alloc -> buffer(alloc, text));
        }
    }

    private void add(Predicate<Journal> due, String entry, String wire, Function<ByteBufAllocator, Object> message) {
        parts.add(new Part(current, due, entry, wire, message));
    }

    private static HttpHeaders fields(Exchange exchange, Body body) {
        HttpHeaders fields = new DefaultHttpHeaders().addInt(Journal.NUMBER, exchange.number());
        return switch (body.shape()) {
            case WHOLE, WITH_LENGTH -> fields.addInt("content-length", body.size());
            case CHUNKED, CHUNKED_INPUT -> fields.add("transfer-encoding", "chunked");
            case ABSENT, UNTIL_CLOSE -> fields;
        };
    }

    /** Text in which a piece that is moved, lost or repeated shows. */
    private static String text(int number, int size) {
        StringBuilder text = new StringBuilder();
        while (text.length() < size) {
            int position = text.length();
            text.append((char) ('a' + number)).append(position);
        }
        return text.substring(0, size);
    }

    private static String chunk(String data) {
        return data.isEmpty() ? "" : Integer.toHexString(data.length()) + "\r\n" + data + "\r\n";
    }

    private static ByteBuf buffer(ByteBufAllocator allocator, String text) {
        // One byte more, so that the leak of an empty buffer shows too.
        return allocator.buffer(text.length() + 1).writeBytes(Bytes.of(text));
    }

    private record Head(String line, HttpHeaders fields, Function<ByteBuf, HttpMessage> create) {
        String wire() {
            StringBuilder wire = new StringBuilder(line).append("\r\n");
            fields.forEach(field -> wire.append(field.getKey() + ": " + field.getValue() + "\r\n"));
            return wire.append("\r\n").toString();
        }

        /** A whole message with this content, or with none only the head. */
        HttpMessage message(ByteBuf content) {
            HttpMessage message = create.apply(content);
            message.headers().add(fields);
            return message;
        }
    }
}
