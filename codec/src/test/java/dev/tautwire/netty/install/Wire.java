package dev.tautwire.netty.install;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.netty.Http1Headers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;

/** What goes into and comes out of an embedded channel, as text. */
final class Wire {
    static final String GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";
    static final String OK = "HTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n";
    static final String OFFER = "GET / HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: tcp\r\n\r\n";
    static final String SWITCH = "HTTP/1.1 101 Switching Protocols\r\nconnection: upgrade\r\nupgrade: tcp\r\n\r\n";

    private Wire() {}

    static ByteBuf bytes(String text) {
        return Unpooled.copiedBuffer(text, ISO_8859_1);
    }

    static FullHttpRequest get() {
        FullHttpRequest request = new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/");
        request.headers().set("Host", "a");
        return request;
    }

    static FullHttpResponse ok() {
        FullHttpResponse response = new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
        response.headers().set("content-length", 0);
        return response;
    }

    static FullHttpResponse switching() {
        return upgrading(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.SWITCHING_PROTOCOLS));
    }

    static <T extends HttpMessage> T upgrading(T message) {
        message.headers().set("connection", "upgrade").set("upgrade", "tcp");
        return message;
    }

    /** A head is named by the codec that decoded it, and bytes by their text. */
    static List<String> received(EmbeddedChannel channel) {
        List<String> all = new ArrayList<>();
        for (Object message = channel.readInbound(); message != null; message = channel.readInbound()) {
            if (message instanceof HttpMessage head) {
                all.add(head.headers() instanceof Http1Headers ? "ours" : "stock");
            } else if (message instanceof ByteBuf bytes) {
                all.add(bytes.toString(ISO_8859_1));
            } else if (!(message instanceof LastHttpContent)) {
                all.add(message.getClass().getSimpleName());
            }
            ReferenceCountUtil.release(message);
        }
        return all;
    }

    static String sent(EmbeddedChannel channel) {
        StringBuilder all = new StringBuilder();
        for (ByteBuf bytes = channel.readOutbound(); bytes != null; bytes = channel.readOutbound()) {
            all.append(bytes.toString(ISO_8859_1));
            bytes.release();
        }
        return all.toString();
    }

    static List<String> handlers(EmbeddedChannel channel) {
        channel.runPendingTasks();
        return channel.pipeline().toMap().values().stream()
                .map(ChannelHandler::getClass)
                .map(Class::getSimpleName)
                .toList();
    }

    /** Carries bytes both ways until neither end has more. */
    static void exchange(EmbeddedChannel client, EmbeddedChannel server) {
        while (carry(client, server) || carry(server, client)) {
            client.checkException();
            server.checkException();
        }
    }

    private static boolean carry(EmbeddedChannel from, EmbeddedChannel to) {
        from.runPendingTasks();
        String text = sent(from);
        if (!text.isEmpty()) {
            to.writeInbound(bytes(text));
        }
        return !text.isEmpty();
    }
}
