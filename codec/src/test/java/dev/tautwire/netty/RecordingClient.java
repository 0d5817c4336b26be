package dev.tautwire.netty;

import static io.netty.handler.codec.http.HttpVersion.HTTP_1_1;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tautwire.testing.Bytes;
import dev.tautwire.testing.WireCase;
import dev.tautwire.wire.RemoteProtocolException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.util.ReferenceCountUtil;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The last handler of a client's test pipeline. */
final class RecordingClient extends ChannelInboundHandlerAdapter {
    /** In order: each complete response as a wire case spells it, {@code !KIND} for a fault, and other messages. */
    final List<String> log = new CopyOnWriteArrayList<>();

    final List<HttpResponse> heads = new CopyOnWriteArrayList<>();
    final List<Object> events = new CopyOnWriteArrayList<>();
    volatile Consumer<ChannelHandlerContext> onComplete = ctx -> {};

    private final StringBuilder body = new StringBuilder();

    static FullHttpRequest whole(String method, String target, String body, String... namesAndValues) {
        return withFields(
                new DefaultFullHttpRequest(HTTP_1_1, HttpMethod.valueOf(method), target, Bytes.buffer(body)),
                namesAndValues);
    }

    static FullHttpRequest bodiless(String method, String... namesAndValues) {
        return whole(method, target(method), "", namesAndValues);
    }

    static HttpRequest streamed(String method, String... namesAndValues) {
        return withFields(new DefaultHttpRequest(HTTP_1_1, HttpMethod.valueOf(method), target(method)), namesAndValues);
    }

    private static String target(String method) {
        return method.equals("CONNECT") ? "a:443" : "/";
    }

    private static <T extends HttpRequest> T withFields(T request, String... namesAndValues) {
        for (int i = 0; i < namesAndValues.length; i += 2) {
            request.headers().add(namesAndValues[i], namesAndValues[i + 1]);
        }
        return request;
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        if (message instanceof HttpResponse head) {
            heads.add(head);
            body.setLength(0);
        }
        if (message instanceof HttpContent piece) {
            body.append(piece.content().toString(ISO_8859_1));
        }
        if (message instanceof LastHttpContent last) {
            String status = heads.get(heads.size() - 1).status().codeAsText().toString();
            log.add(WireCase.describe(status, body, last.trailingHeaders()));
            onComplete.accept(ctx);
        } else if (message instanceof ByteBuf bytes) {
            log.add("raw " + bytes.toString(ISO_8859_1));
        } else if (message instanceof TextWebSocketFrame frame) {
            log.add("frame " + frame.text());
        }
        ReferenceCountUtil.release(message);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        events.add(event);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable error) {
        log.add(
                error instanceof DecoderException && error.getCause() instanceof RemoteProtocolException fault
                        ? "!" + fault.kind()
                        : error.getClass().getSimpleName());
    }
}
