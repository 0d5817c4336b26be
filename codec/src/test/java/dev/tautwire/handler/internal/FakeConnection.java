package dev.tautwire.handler.internal;

import dev.tautwire.netty.Http1ServerCodec;
import dev.tautwire.testing.Bytes;
import dev.tautwire.wire.Http1Config;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.NetUtil;
import io.netty.util.ReferenceCountUtil;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A connection in memory that claims a peer's address, with an application that records and never answers. */
public final class FakeConnection implements AutoCloseable {
    public static final String MALFORMED = "GET / HTTP/1.1\r\n\r\n";
    public static final String CHUNKED_POST = "POST /up HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n";

    public final List<HttpRequest> requests = new ArrayList<>();
    public final List<Object> messages = new ArrayList<>();
    public final List<Throwable> failures = new ArrayList<>();
    public final EmbeddedChannel channel;

    public FakeConnection(String peer, ChannelHandler... handlers) {
        SocketAddress address = new InetSocketAddress(NetUtil.createInetAddressFromIpAddressString(peer), 50000);
        channel = new EmbeddedChannel() {
            @Override
            protected SocketAddress remoteAddress0() {
                return address;
            }
        };
        channel.pipeline().addLast(handlers).addLast(new Recorder());
    }

    /** A codec that hands over several requests at once. */
    public static Http1ServerCodec codec() {
        return new Http1ServerCodec(
                Http1Config.builder().maxPipelinedRequests(8).dateField(false).build());
    }

    public static String get(String target, String... fieldLines) {
        StringBuilder head = new StringBuilder("GET " + target + " HTTP/1.1\r\nHost: a\r\n");
        for (String line : fieldLines) {
            head.append(line).append("\r\n");
        }
        return head + "\r\n";
    }

    public static FullHttpResponse full(int status, String body) {
        return new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status), Bytes.buffer(body));
    }

    public static HttpResponse head(int status) {
        return new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status));
    }

    /** A response that the codec will not send. */
    public static FullHttpResponse invalid() {
        FullHttpResponse response = full(200, "ok");
        response.headers().set("content-length", 1);
        return response;
    }

    public static List<String> fieldValues(String name, String output) {
        return matches("(?i)\r\n" + name + ": ([^\r]*)", output);
    }

    public static List<String> statuses(String output) {
        return matches("HTTP/1.1 (\\d+)", output);
    }

    private static List<String> matches(String regex, String output) {
        return Pattern.compile(regex)
                .matcher(output)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    public void receive(String input) {
        if (channel.isOpen()) {
            channel.writeInbound(Bytes.buffer(input));
        }
    }

    public void write(Object... outbound) {
        for (Object message : outbound) {
            channel.pipeline().write(message);
        }
        channel.flush();
        channel.runPendingTasks();
    }

    /** What was flushed since the last call. */
    public String sent() {
        channel.runPendingTasks();
        StringBuilder output = new StringBuilder();
        for (ByteBuf written; (written = channel.readOutbound()) != null; ) {
            output.append(Bytes.consume(written));
        }
        return output.toString();
    }

    @Override
    public void close() {
        channel.finishAndReleaseAll();
    }

    private final class Recorder extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext ctx, Object message) {
            messages.add(message);
            if (message instanceof HttpRequest request) {
                requests.add(request);
            }
            ReferenceCountUtil.release(message);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
            failures.add(cause);
        }
    }
}
